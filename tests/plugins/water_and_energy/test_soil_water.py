import numpy as np
import pytest
from scipy.integrate import solve_ivp

import ent
from ent.testing import Rig

POROSITY, B, ENTRY, SATURATED = 0.439, 5.25, 0.355, 3.38e-6
FOUR = (0.1, 0.3, 0.6, 1.0)


def column(loam, moisture, layers=FOUR, step=3600, **parameters):
    rig = Rig(
        "soil_water.noah_mp",
        site=ent.Site(lat=45, lon=0, soil=ent.Soil(layers=layers)),
        inputs=loam("soil_water"),
        parameters={f"soil_water.noah_mp.{name}": value for name, value in parameters.items()},
        step=step,
    )
    rig["soil_water"] = 1000 * np.array(layers) * moisture
    return rig


def moisture_of(rig):
    return rig["soil_saturation"][0] * POROSITY


def hydrostatic(layers, table):
    middles = np.cumsum(layers) - np.array(layers) / 2
    return POROSITY * (1 + (table - middles) / ENTRY) ** (-1 / B)


def test_schaake_infiltration(loam):
    rig = column(loam, 0.30).update({"water_to_soil": 20 / 3600}).step()
    assert rig["surface_runoff"] * 3600 == pytest.approx(20 - 14.52, abs=0.01)


def test_ice_seals_the_soil(loam):
    rig = column(loam, 0.40).update({"water_to_soil": 5 / 3600, "soil_frozen_fraction": 0.8})
    assert rig.step()["surface_runoff"] * 3600 > 4.5


def test_drainage_is_a_tenth_of_the_conductivity(loam):
    rig = column(loam, 0.30).step()
    drained = rig["groundwater"] + rig["subsurface_runoff"] * 3600
    assert drained / 3600 == pytest.approx(0.1 * 1.9805e-8 * 1000, rel=0.01)


@pytest.mark.parametrize("layers", [FOUR, (0.10, 0.17, 0.30, 0.51, 0.89, 1.53)])
def test_a_hydrostatic_profile_stays_at_rest(loam, layers):
    start = hydrostatic(layers, 4.0)
    rig = column(loam, start, layers, slope=0).days(30)
    np.testing.assert_allclose(moisture_of(rig), start, rtol=1e-9)


def test_a_sealed_column_comes_to_rest_and_finds_its_water_table(loam):
    layers = (0.1,) * 20
    final = hydrostatic(layers, 2.0)
    rig = column(loam, final.mean(), layers, slope=0).days(200)
    np.testing.assert_allclose(moisture_of(rig), final, rtol=1e-4)
    assert rig["water_table_depth"] == pytest.approx(2.0, abs=0.01)


def test_a_full_column_has_its_table_at_the_surface_and_sheds_rain(loam):
    rig = column(loam, POROSITY, slope=0).update({"water_to_soil": 1e-3}).step()
    assert rig["water_table_depth"] == pytest.approx(0, abs=0.02)
    assert rig["surface_runoff"] == pytest.approx(1e-3, rel=1e-3)


def test_steady_infiltration_matches_darcys_law(loam):
    layers = (0.1,) * 20
    rig = column(loam, 0.35, layers, slope=0.1).update({"water_to_soil": 5e-5}).days(400)
    flux = (5e-5 - rig["surface_runoff"][0]) / 1000

    def gradient(depth, suction):
        return flux / (SATURATED * (suction / ENTRY) ** (-2 - 3 / B)) - 1

    middles = np.arange(1.95, 0, -0.1)
    bottom = ENTRY * (flux / (0.1 * SATURATED)) ** (-B / (2 * B + 3))
    suction = solve_ivp(gradient, middles[[0, -1]], [bottom], t_eval=middles, rtol=1e-9).y[0]
    expected = POROSITY * (suction[::-1] / ENTRY) ** (-1 / B)
    np.testing.assert_allclose(moisture_of(rig), expected, rtol=1e-3)
    assert rig["subsurface_runoff"] == pytest.approx(1000 * flux, rel=1e-3)


def test_roots_take_no_ice(loam):
    rig = Rig("soil_water.noah_mp", inputs=loam("soil_water"))
    before = rig["soil_water"].copy()
    frozen_top = {"soil_frozen_fraction": [1, 0, 0, 0], "uptake_share": [0.5, 0.5, 0, 0]}
    rig.update({**frozen_top, "transpiration": 1 / 3600}).step()
    assert rig["soil_water"][0, 0] == before[0, 0]
    assert before.sum() - rig["soil_water"].sum() == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(
    ("wetness", "stress", "shares"),
    [
        ([0, 0, 1, 1], 1.0, [0, 0, 0.5, 0.5]),
        ([0, 0, 0.2, 0.6], 0.4, [0, 0, 0.25, 0.75]),
        ([0, 0, 0, 0], 0.0, [0.25] * 4),
    ],
)
def test_wet_layers_make_up_for_dry_ones(loam, wetness, stress, shares):
    saturation = (0.066 + np.array(wetness) * (0.329 - 0.066)) / POROSITY
    inputs = {
        **loam("water_stress", "uptake"),
        "root_fraction": 0.25,
        "soil_saturation": saturation,
    }
    rig = Rig("water_stress.uptake", inputs=inputs).step()
    assert rig["water_stress"] == pytest.approx(stress, abs=1e-9)
    np.testing.assert_allclose(rig["uptake_share"][0], shares, atol=1e-6)


def test_the_table_can_lie_far_beneath_the_column(loam):
    layers = (0.1,) * 20
    rig = column(loam, hydrostatic(layers, 5.0).mean(), layers, slope=0).step()
    assert rig["water_table_depth"] == pytest.approx(5.0, abs=0.02)
