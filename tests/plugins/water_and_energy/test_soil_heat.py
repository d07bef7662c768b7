import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import erf

import ent
from ent.testing import Rig

CONDUCTIVITY, CAPACITY = 1.337, 2.3785e6  # of loam that holds 0.30


def column(
    loam, temperature, layers=(0.1, 0.3, 0.6, 1.0), moisture=0.30, step=3600, organic=0, **soil
):
    inputs = {
        **loam("soil_heat"),
        **soil,
        "soil_water": 1000 * moisture * np.array(layers),
        "annual_mean_temperature": temperature,
        "ground_temperature": temperature,
    }
    site = ent.Site(lat=45, lon=0, soil=ent.Soil(sand=0.4, organic=organic, layers=layers))
    insulated = {"soil_heat.noah_mp.steady_depth": 1e6}
    return Rig("soil_heat.noah_mp", site=site, inputs=inputs, parameters=insulated, step=step)


def test_conductivity_and_heat_capacity(loam):
    rig = column(loam, 283.15).step()
    np.testing.assert_allclose(rig["soil_thermal_conductivity"], CONDUCTIVITY, rtol=1e-3)
    assert rig["soil_enthalpy"].sum() == pytest.approx(CAPACITY * 2 * 10, rel=1e-3)


def test_saturated_peat_conducts_about_as_water_does(loam):
    rig = column(loam, 283.15, moisture=0.88, organic=1, soil_porosity=0.88).step()
    np.testing.assert_allclose(rig["soil_thermal_conductivity"], 0.516, rtol=1e-3)


def test_supercooled_water_whether_set_or_reached(loam):
    cooled = column(loam, 275.0, (0.05, 0.05)).update({"ground_temperature": 268.15}).days(30)
    for rig in (column(loam, 268.15).step(), cooled):
        np.testing.assert_allclose(rig["soil_temperature"], 268.15, atol=0.01)
        np.testing.assert_allclose(0.30 * (1 - rig["soil_frozen_fraction"]), 0.1054, rtol=2e-3)


def test_a_daily_wave_is_damped_and_delayed(loam):
    step, omega = 300, 2 * np.pi / 86400
    rig = column(loam, 290.0, (0.02,) * 32, step=step)
    depth = (0.01 + 0.02 * np.arange(32)) / np.sqrt(2 * CONDUCTIVITY / CAPACITY / omega)

    def wave(time, depth):
        return 290 + 10 * np.exp(-depth) * np.sin(omega * time - depth)

    rig["soil_temperature"] = wave(0, depth)
    for time in step * np.arange(1, 3 * 288):
        rig.update({"ground_temperature": wave(time, 0)}).step()
        np.testing.assert_allclose(rig["soil_temperature"][0], wave(time, depth), atol=0.08)


def test_the_freezing_front_follows_stefan(loam):
    # With so little suction, nearly all of the water freezes at 0 °C.
    coarse = {"soil_air_entry_suction": 1e-4, "soil_retention_exponent": 1.5}
    rig = column(loam, 273.16, (0.04,) * 32, moisture=0.439, step=900, **coarse)
    rig.update({"ground_temperature": 263.15}).days(20)
    conductivity = (7.7**0.4 * 2**0.6) ** 0.561 * 2.2**0.439
    capacity = 2e6 * 0.561 + 2.094e6 * 0.439
    stefan = capacity * 10 / (0.3336e9 * 0.439)
    root = brentq(lambda x: x * np.exp(x * x) * erf(x) - stefan / np.sqrt(np.pi), 0.01, 2)
    front = 2 * root * np.sqrt(conductivity / capacity * 20 * 86400)
    assert 0.04 * rig["soil_frozen_fraction"].sum() == pytest.approx(front, rel=0.02)


def test_water_that_leaves_takes_its_heat_along(loam):
    rig = column(loam, 293.15).step()
    rig["soil_water"][0, 0] -= 10
    rig.step()
    np.testing.assert_allclose(rig["soil_temperature"], 293.15, atol=1e-6)
    assert rig["soil_carried_heat"] * 3600 == pytest.approx(-10 * 4188 * 20)
