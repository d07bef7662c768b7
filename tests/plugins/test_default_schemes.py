"""The schemes that the default preset adds to those of the papers."""

import numpy as np
import pytest

import ent
from ent.testing import Rig
from helpers import site, stand

DAY = 86400


def settings(scheme, **values):
    return {f"{scheme}.{name}": value for name, value in values.items()}


def test_capacity_is_the_product_of_its_factors():
    rig = Rig(
        "leaf_capacity.acclimated",
        site=site(lat=0, soil=ent.Soil(organic=1)),
        inputs={
            "day_length": 0.4 * DAY,
            "air_temperature": 298.15,
            "water_stress": 0.5,
            "leaf_area_above": [0, 1, 2, 3] * 2,
        },
        parameters=settings(
            "leaf_capacity.acclimated",
            peat_decline=0.3,
            drought_decline=0.4,
        ),
    ).days(400)
    expected = 0.8**2 * np.exp(-0.02 * 5) * 0.7 * 0.8 * np.exp(-0.11 * np.arange(4))
    assert rig["leaf_capacity"][0] == pytest.approx(np.tile(expected, 2))


def test_respiration_follows_recent_gpp_through_the_night():
    inputs = {"gpp": 1e-7, "canopy_dark_respiration": 1e-8, "air_temperature": 290}
    rig = Rig("respiration.substrate", inputs=inputs).days(10)
    assert rig["growth_respiration"] == pytest.approx(
        0.4 * 9e-8 * (1 - np.exp(-1)), rel=2e-3, abs=0
    )
    rig.days(200).update({"gpp": 0, "air_temperature": 280}).step()
    assert rig["growth_respiration"] == pytest.approx(0.4 * 9e-8 / 1.4, rel=5e-3, abs=0)
    rig["labile_carbon"] = 0
    assert rig.step()["growth_respiration"] + rig["maintenance_respiration"] == 0


@pytest.mark.parametrize(
    ("rain", "others", "display"),
    [
        (2, {}, 1),
        (0.5, {}, 0.5),
        (0.5, {"soil": ent.Soil(organic=1)}, 1),
        (2, {"canopy_height": 6.25}, 0.5),
    ],
)
def test_a_dry_climate_or_a_short_forest_lowers_the_ceiling(rain, others, display):
    makkink = 0.65 * 144.7 / (144.7 + 66) * 200 / 2.5104e6  # at 20 °C and 200 W m-2
    inputs = {"air_temperature": 293.15, "shortwave_down": 200, "precipitation": rain * makkink}
    rig = Rig("phenology.site_limited", site=site("ENF", **others), inputs=inputs).days(400)
    assert rig["leaf_display"] == pytest.approx(display, rel=1e-3)


def test_colimitation_is_the_root_of_its_quadratic():
    inputs = {
        "co2": 400,
        "air_pressure": 101325,
        "leaf_temperature": 298.15,
        "leaf_relative_humidity": 0.7,
        "leaf_absorbed_par": 300,
    }
    rig = Rig(
        "photosynthesis.ball_berry",
        inputs=inputs,
        parameters={"photosynthesis.ball_berry.curvature": 0.9},
    ).step()
    rubisco, light = 13.4013 + 0.495, rig["leaf_light_limited_photosynthesis"][0, 0]
    assert rig["leaf_photosynthesis"][0, 0] == pytest.approx(
        min(np.roots([0.9, -rubisco - light, rubisco * light])), rel=1e-4
    )


def test_ice_below_the_thawed_roots_is_not_drought_but_a_dry_summer_is():
    def stress(saturation, **others):
        inputs = {
            "root_fraction": [0.4, 0.3, 0.2, 0.1],
            "soil_frozen_fraction": [0, 1, 1, 1],
            "soil_saturation": saturation,
        }
        parameters = settings("water_stress.uptake", critical=1, least_thawed=0.3, peat_relief=0.9)
        schemes = ("soil_hydraulics.cosby", "water_stress.uptake")
        return Rig(
            *schemes,
            site=stand(ent.Cohort("tundra"), **others),
            inputs=inputs,
            parameters=parameters,
        ).step()["water_stress"][0]

    assert (stress(0.9), stress(0.05), stress(0.05, soil=ent.Soil(organic=1))) == pytest.approx(
        (1, 0, 0.9)
    )


def test_frozen_soil_may_keep_decaying():
    def activity(share):
        inputs = {
            "topsoil_temperature": 272.15,
            "soil_saturation": 0.7,
            "topsoil_share": [1, 0, 0, 0],
        }
        return Rig(
            "soil_carbon.casa", inputs=inputs, parameters={"soil_carbon.casa.unfrozen_share": share}
        ).step()["decomposition_factor"][0]

    assert (activity(0), activity(0.5)) == pytest.approx(
        (0.046 * (0.01 + 0.99 * 0.01 / 0.7), 0.046 * 0.505)
    )
