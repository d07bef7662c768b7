import pytest

import ent
from ent.testing import Rig
from helpers import stand


def rig(pft, start, celsius, *, minutes=840, stress=1.0, normal=8):
    inputs = {
        "air_temperature": 273.15 + celsius,
        "topsoil_temperature": 273.15 + celsius,
        "annual_mean_temperature": 273.15 + normal,
        "water_stress": stress,
        "day_length": minutes * 60,
    }
    return Rig("phenology.yibs", site=stand(ent.Cohort(pft)), inputs=inputs, start=start).days(1)


def display(plant):
    return plant["leaf_display"].item()


def test_leaf_out_after_100_chill_days():
    tree = rig("dbf", "2001-03-01", 10)
    tree.update({"phenology_chill_days": 100, "phenology_growing_degree_days": 0})
    assert display(tree.days(60)) == pytest.approx(0.54649, abs=5e-6)  # 300 degree-days


def test_leaf_fall_is_the_product_of_cold_and_day_length():
    tree = rig("dbf", "2001-09-01", 14, minutes=640)
    assert display(tree.days(49)) == pytest.approx(0.30488, abs=5e-6)  # 300 degree-days


def test_grass_follows_soil_degree_days_and_not_day_length():
    assert display(rig("c3_grass", "2001-03-01", 5).days(29)) == pytest.approx(0.5)
    grass = rig("c3_grass", "2001-10-01", 8, minutes=300)
    assert display(grass.days(64)) == pytest.approx(0.5)  # 130 falling degree-days


@pytest.mark.parametrize(
    ("pft", "normal", "expected"),
    [
        ("shrub", 18, 1 / 3),
        ("c4_grass", 18, 0.5),
        ("drought_broadleaf", 18, 1 / 3),
        ("dbf", 18, 1),
        ("shrub", 8, 1),
        ("c4_grass", 8, 1),
    ],
)
def test_drought_rules_at_warm_sites(pft, normal, expected):
    plant = rig(pft, "2001-07-01", 25, stress=0.6, normal=normal).days(20)
    assert display(plant) == pytest.approx(expected)


def test_frozen_soil_is_not_drought():
    shrub = rig("shrub", "2001-01-01", -3, normal=13)
    shrub["water_stress"] = 0.0
    assert display(shrub.days(20)) == 1


def test_leaves_that_outlast_autumn_do_not_grow_through_the_frost():
    tree = rig("dbf", "2001-12-15", 13, minutes=600)
    survivors = display(tree.days(6))
    tree.update({"air_temperature": 265.0, "phenology_temperature": 265.0})
    assert display(tree.days(70)) == pytest.approx(survivors)
    assert survivors == pytest.approx(15 / 110)


def test_tundra_that_is_still_cold_at_the_solstice_leafs_out_later():
    tundra = rig("tundra", "2001-06-10", 3, minutes=1440).days(20)
    tundra.update({"air_temperature": 283.15, "phenology_chill_days": 160})
    assert display(tundra.days(45)) > 0.4
