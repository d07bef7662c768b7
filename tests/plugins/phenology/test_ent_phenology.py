import math

import numpy as np
import pytest

import ent
from ent.testing import Rig
from helpers import stand


def rig(pft, start, celsius, *, lat=45, hours=14, stress=1.0):
    inputs = {
        "air_temperature": 273.15 + celsius,
        "topsoil_temperature": 273.15 + celsius,
        "water_stress": stress,
        "day_length": hours * 3600,
    }
    site = stand(ent.Cohort(pft), lat=lat)
    return Rig("phenology.ent", site=site, inputs=inputs, start=start).days(1)


def set_temperature(plant, celsius):
    """As if it had been this warm for long."""
    plant["phenology_temperature"] = kelvin = 273.15 + celsius
    for name in ("air_temperature", "topsoil_temperature"):
        plant[name] = kelvin
        plant._block.arena.arrays[f"{name}_daily_sum"][:] = 24 * kelvin


def display(plant):
    return plant["leaf_display"].item()


def test_buds_burst_at_the_threshold_for_their_chill():
    tree = rig("cold_broadleaf_late", "2001-03-01", 0)
    tree["phenology_chill_days"] = 100
    set_temperature(tree, 15)
    assert display(tree.days(16)) < 1e-6
    assert tree["phenological_state"] == 1
    assert display(tree.days(14)) == pytest.approx((300 - 166.707) / 200, abs=1e-5)
    assert tree["phenological_state"] == 2
    assert display(tree.days(7)) == 1
    assert tree["phenological_state"] == 3


def test_cold_days_unfold_no_leaves():
    tree = rig("cold_broadleaf_late", "2001-01-01", -10)
    tree["phenology_chill_days"] = 300  # the threshold would be negative
    assert display(tree.days(30)) < 1e-6
    set_temperature(tree, 15)
    budding = display(tree.days(3))
    set_temperature(tree, 0)
    assert display(tree.days(30)) == budding == pytest.approx(30 / 200)


@pytest.mark.parametrize(
    ("celsius", "hours", "expected"), [(20, 12, 1), (12, 12, 0.7), (20, 10, 0.5), (8, 10, 0.3)]
)
def test_autumn_follows_the_lesser_of_warmth_and_day_length(celsius, hours, expected):
    tree = rig("cold_broadleaf_early", "2001-09-20", celsius, hours=hours)
    assert display(tree) == pytest.approx(expected)
    assert tree["phenological_state"] == (3 if expected == 1 else 4)


def test_a_warm_spell_brings_no_fallen_leaves_back():
    tree = rig("cold_broadleaf_early", "2001-09-20", 10)
    set_temperature(tree, 25)
    assert display(tree.days(5)) == pytest.approx(0.5)
    set_temperature(tree, 0)
    tree.days(1)
    set_temperature(tree, 25)
    assert display(tree.days(60)) < 1e-6


@pytest.mark.parametrize(
    ("pft", "threshold"), [("arctic_grass", 100), ("c3_grass", 400), ("c4_grass", 1400)]
)
def test_herbs_green_on_soil_degree_days(pft, threshold):
    grass = rig(pft, "2001-02-01", -10)
    set_temperature(grass, 25)
    grass["air_temperature"] = 260.0
    assert display(grass.days(threshold // 25)) < 1e-6
    assert display(grass.days(1)) == pytest.approx(0.5)


def test_a_late_spring_carries_on_past_the_solstice():
    grass = rig("arctic_grass", "2001-06-10", -1, lat=71, hours=24)
    set_temperature(grass, 3)
    assert display(grass.days(60)) == 1


@pytest.mark.parametrize(
    ("pft", "expected"),
    [("drought_broadleaf", 0.75**0.25), ("c3_annual_grass", 0.5), ("cold_broadleaf_late", 1)],
)
def test_drought_follows_equation_9(pft, expected):
    plant = rig(pft, "2001-07-01", 25, stress=0.3).days(160)
    assert display(plant) == pytest.approx(expected, abs=1e-5)


def test_the_ten_day_mean_has_a_ten_day_memory():
    plant = rig("c3_grass", "2001-07-01", 25, stress=0.0).days(10)
    assert plant["phenology_stress"] == pytest.approx(math.exp(-1))


def test_frozen_soil_is_not_drought():
    grass = rig("c3_grass", "2001-10-01", -1, stress=0.0).days(40)
    assert display(grass) == pytest.approx(0.8)  # from Eq. 7 alone


def test_leaves_that_outlast_a_mild_autumn_never_jump():
    tree = rig("cold_broadleaf_late", "2001-12-01", 11, lat=25, hours=11.5)
    series = np.array([display(tree.days(1)) for _ in range(170)])
    assert series.min() == pytest.approx(0.6)
    assert series[-1] == 1
    assert np.abs(np.diff(series)).max() < 6.01 / 200
