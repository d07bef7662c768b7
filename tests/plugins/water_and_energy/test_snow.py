import numpy as np
import pytest

from ent.testing import Rig

FUSION = 0.3336e6


def pack(water, temperature=273.15):
    """Snow that has just fallen on insulated ground."""
    inputs = {
        "air_temperature": temperature,
        "ground_temperature": temperature,
        "soil_contact_temperature": temperature,
        "soil_contact_resistance": 1e12,
        "snow_throughfall": water / 3600,
    }
    rig = Rig("snow.noah_mp", inputs=inputs, start="2001-01-01T01").step()
    return rig.update({"snow_throughfall": 0})


def test_new_snow_has_its_density_albedo_and_cover():
    rig = pack(2, 268.16)
    assert rig["snow_depth"] == pytest.approx(2 / 75.36, rel=1e-3)
    assert rig["snow_albedo"] == pytest.approx(0.84)
    assert rig["snow_cover"] == pytest.approx(np.tanh(2 / 75.36 / (0.025 * 0.7536)), rel=1e-3)


def test_old_snow_is_darker_and_denser():
    rig = pack(100, 268.15).step(100)
    assert rig["snow_albedo"] == pytest.approx(0.55 + 0.29 / np.e, rel=1e-4)
    assert 130 < 100 / rig.days(30)["snow_depth"] < 300
    np.testing.assert_allclose(rig["snow_layer_thickness"][0, :2], [0.05, 0.2])


def test_heat_melts_its_latent_equivalent_and_the_rest_reaches_the_soil():
    rig = pack(10).update({"ground_heat_flux": 100}).step(5)
    assert -rig["snow_enthalpy"].sum() / FUSION == pytest.approx(10 - 5 * 3.6e5 / FUSION)
    rig.step(5)
    assert rig["snow_water"] == rig["snow_depth"] == rig["snow_cover"] == 0
    assert rig["heat_to_soil"] * 3600 == pytest.approx(3.6e6 - 10 * FUSION)


def test_cold_snow_freezes_light_rain():
    rig = pack(100, 258.15).update({"rain_throughfall": 1 / 3600}).step()
    assert rig["water_to_soil"] == 0
    assert rig["snow_water"] == pytest.approx(101)


def test_sublimation_can_take_the_whole_pack():
    rig = pack(1, 263.15).update({"snow_sublimation": 1 / 3600}).step()
    assert rig["snow_water"] == 0
    assert rig["heat_to_soil"] == pytest.approx(0, abs=1e-6)


def test_snow_insulates_as_its_conductivity_says():
    rig = pack(30, 263.15).update({"soil_contact_resistance": 0.01, "ground_heat_flux": -2})
    rig.days(60)
    thickness, water = rig["snow_layer_thickness"][0, :2], rig["snow_layer_water"][0, :2]
    resistance = thickness / (3.2217e-6 * (water / thickness) ** 2)
    top = 273.15 + (rig["snow_enthalpy"][0, 0] / water[0] + FUSION) / 2094
    assert 263.15 - top == pytest.approx(2 * (resistance @ [0.5, 1] + 0.01), rel=0.02)


def canopy(**inputs):
    usual = {
        "patch_leaf_area_index": 3.5,
        "stem_area_index": 0.5,
        "air_temperature": 268.16,
        "wind_speed": 0,
    }
    return Rig("interception.noah_mp", inputs={**usual, **inputs})


def test_the_canopy_catches_the_rain_that_strikes_it():
    rig = canopy(rainfall=0.2 / 3600).step()
    caught = 0.2 * (1 - np.exp(-0.52 * 4))
    assert rig["canopy_water"] == pytest.approx(caught)
    assert rig["rain_throughfall"] * 3600 == pytest.approx(0.2 - caught)
    assert rig["canopy_wet_fraction"] == pytest.approx((caught / 0.4) ** (2 / 3))


def test_what_a_full_canopy_does_not_evaporate_drips():
    rig = canopy(rainfall=10 / 3600).step()
    through = rig["rain_throughfall"].copy()
    through += rig.update({"rainfall": 0}).step()["rain_throughfall"]
    assert rig["canopy_water"] == pytest.approx(0.4)
    assert through * 3600 == pytest.approx(9.6)


def test_the_canopy_fills_with_snow_and_wind_unloads_it():
    rig = canopy(snowfall=20 / 3600).days(2)
    full = 6.6 * (0.27 + 46 / 75.36) * 4
    assert rig["canopy_snow"] == pytest.approx(full, rel=1e-3)
    rig.update({"snowfall": 0, "wind_speed": 5}).step(10)
    assert rig["canopy_snow"] == pytest.approx(full * np.exp(-5 * 36000 / 1.56e5), rel=1e-3)
