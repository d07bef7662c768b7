import numpy as np
import pytest

import ent
from ent.testing import Rig
from helpers import mixed_stand, site, weather

MEASURED = "soil_carbon.casa_prime.measured_carbon"
SCHEMES = {"soil_carbon": "casa_prime"}


@pytest.mark.parametrize(
    ("celsius", "saturation", "expected"),
    [
        (15, 0.5, (0.04607913 + 0.95392087 / 2) * (0.375 / 0.7)),  # (0.5 - 0.2)/(1 - 0.2)
        (-5, 0.9, 0.04607913),
        (40, 0.9, 1.0),
        (30, 0.15, 0.0),
    ],
)
def test_responses_are_those_of_appendix_b(celsius, saturation, expected):
    inputs = {
        "topsoil_temperature": 273.15 + celsius,
        "soil_saturation": saturation,
        "soil_porosity": 0.45,
        "soil_wilting_point": 0.18,
        "topsoil_share": [1 / 3, 2 / 3, 0, 0],
    }
    rig = Rig("soil_carbon.casa_prime", inputs=inputs).step()
    assert rig["decomposition_factor"] == pytest.approx(
        expected, rel=1e-9, abs=2e-4 * (not expected)
    )


@pytest.mark.parametrize(("igbp", "wood", "slow"), [("DBF", 0.2803, 0.4064), ("GRA", 0, 0.693)])
def test_measured_carbon_is_divided_by_the_kind_of_plant(igbp, wood, slow):
    rig = Rig("soil_carbon.casa_prime", site=site(igbp), parameters={MEASURED: 10})
    np.testing.assert_allclose(rig["woody_debris_carbon"], 10 * wood, rtol=1e-3)
    np.testing.assert_allclose(rig["slow_soil_carbon"], 10 * slow, rtol=1e-3)


def test_spin_up_keeps_measured_carbon_and_equilibrates_the_rest():
    forcing = weather(step=10800)
    model = ent.Model([mixed_stand(), site()], schemes=SCHEMES, parameters={MEASURED: [4.0, 0]})
    model.spin_up(forcing, years=12)
    result = model.run(forcing, ["cSoil", "cLitter", "rh"], every="day")
    dead = (result["cSoil"] + result["cLitter"]).transpose("site", "time").values
    assert dead[0, 0] == pytest.approx(4.0, rel=1e-3)
    assert abs(dead[0, -1] - 4.0) > 0.02  # free again once the spin-up is over
    assert dead[1, 0] > 5
    assert dead[1, -1] == pytest.approx(dead[1, 0], rel=0.005)
