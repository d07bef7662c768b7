import numpy as np
import pytest

import ent
from ent.plugin import allometry
from ent.testing import Rig
from helpers import site, stand, total, weather

LATE = ent.pfts()["cold_broadleaf_late"]
DENSITY = 0.05
FOLIAGE = 3.0642 * DENSITY  # of 30 cm trees, worked out by hand
COARSE = 10800  # s


def rig(scheme="ed", pft=LATE, parameters=None, **inputs):
    trees = stand(ent.Cohort(pft, dbh=30, density=DENSITY))
    inputs = {"leaf_display": 1.0, "frost_factor": 0.0, **inputs}
    parameters = {"wood_age": 1e4, **(parameters or {})}
    parameters = {f"allocation.{scheme}.{name}": value for name, value in parameters.items()}
    return Rig(f"allocation.{scheme}", site=trees, inputs=inputs, parameters=parameters)


def test_a_tree_starts_on_its_allometry():
    done = rig().step()
    assert done["lai"] == pytest.approx(FOLIAGE * 34, rel=1e-4)
    assert done["sapwood_carbon"] == pytest.approx(212.90 * DENSITY, rel=1e-4)


def test_half_of_the_fallen_leaves_is_retranslocated():
    done = rig(leaf_display=0.0).step()
    assert done["lai"] == 0
    assert done["shed_leaf_carbon"] == pytest.approx(FOLIAGE / 2, rel=1e-4)
    assert done["labile_carbon"] == pytest.approx(4.5 * FOLIAGE, rel=1e-4)


def test_turnover_follows_leaf_longevity_and_costs_respiration():
    done = rig(frost_factor=1.0).step()
    lost = FOLIAGE / (1.2 * 365)
    wood = 249.18 * DENSITY / (1e4 * 365)
    assert done["shed_root_carbon"] == pytest.approx(lost / 2, rel=1e-4)
    cost = (0.14 + 0.16) * lost + 0.16 * wood
    assert done["building_respiration"] * 86400 == pytest.approx(cost, rel=1e-4)


def test_static_stems_shed_what_woody_growth_would_keep():
    done = rig()
    done["labile_carbon"] += 0.1
    done.step()
    assert done["dbh"] == 30
    assert done["reproduction_carbon"] == pytest.approx(0.03, rel=1e-3)
    assert done["shed_wood_carbon"] == pytest.approx(0.07, rel=1e-3)


def test_woody_growth_stays_on_the_allometry():
    done = rig("ed_woody")
    for _ in range(200):
        done["labile_carbon"] += 0.05
        done.days()
    dbh = done["dbh"][0]
    assert dbh > 33
    assert done["height"] == pytest.approx(36.8 * (1 - np.exp(-0.054 * dbh)))
    for pool, mass in allometry.pools(LATE, dbh, done["height"][0]).items():
        if pool != "reproduction":
            assert done[f"{pool}_carbon"] == pytest.approx(mass * DENSITY, rel=2e-3), pool


def test_leaf_out_can_be_limited():
    for rate, shown in ((1.0, 1.0), (0.05, 0.5)):
        done = rig(parameters={"leaf_out_rate": rate}, leaf_display=0.0).days()
        done.update({"leaf_display": 1.0}).days(10)
        assert done["lai"] / done["full_leaf_area_index"] == pytest.approx(shown)


def test_a_starving_plant_shrinks_and_a_prescribed_one_is_fed():
    starved, fed = rig(), rig("prescribed")
    for done in (starved, fed):
        done["maintenance_respiration"] = 1e-7
        for _ in range(30):
            done["labile_carbon"] = 0.0
            done.days()
    assert starved["full_leaf_area_index"] < 0.97 * FOLIAGE * 34
    assert fed["full_leaf_area_index"] == pytest.approx(FOLIAGE * 34, rel=1e-4)
    assert fed["imposed_plant_carbon"] > 0


@pytest.mark.parametrize("bare", [1e-9, 0.01])
def test_a_bare_plant_saves_its_reserve_until_it_is_in_leaf(bare):
    done = rig(leaf_display=bare)
    for name in ("foliage_carbon", "fine_root_carbon", "sapwood_carbon"):
        done[name] *= 0.99
    done["allocation_plant_foliage"] *= 0.99
    done["labile_carbon"] += 0.5
    done.days(3)
    assert done["full_leaf_area_index"] == pytest.approx(0.99 * FOLIAGE * 34, rel=1e-4)
    assert done["reproduction_carbon"] == 0
    done.update({"leaf_display": 1.0}).days()
    assert done["full_leaf_area_index"] == pytest.approx(FOLIAGE * 34, rel=1e-4)
    assert done["reproduction_carbon"] > 0


@pytest.mark.parametrize(("display", "littered"), [(1.0, 0.5), (0.0, 0.25)])
def test_a_starving_herb_loses_half_of_the_tissue_that_it_sheds(display, littered):
    inputs = {"leaf_display": display, "frost_factor": 0.0}
    done = Rig("allocation.ed", site=stand(ent.Cohort("c3_perennial_grass")), inputs=inputs).days()
    full = 2 / 22  # of foliage, and as much of roots
    done["labile_carbon"] = (1 - display) * full
    done["shed_leaf_carbon"] = done["shed_root_carbon"] = 0.0
    done["maintenance_respiration"] = 0.002 / 86400
    done.days(2)
    done["maintenance_respiration"] = 0.0
    done.days(3)
    shed = 2 * (full - done["full_leaf_area_index"] / 22)
    assert 0.002 < shed <= 2 * 0.002 + 1e-12
    assert done["shed_leaf_carbon"] + done["shed_root_carbon"] == pytest.approx(littered * shed)


def test_static_stems_regrow_what_a_fire_killed():
    done = rig()
    wood = done["heartwood_carbon"].copy()
    for name in ("labile", "foliage", "fine_root", "sapwood", "heartwood", "coarse_root"):
        done[f"{name}_carbon"] *= 0.6
    done["density"] *= 0.8
    done.days()
    assert done["density"] == pytest.approx(0.8 * DENSITY)
    for _ in range(150):
        done["labile_carbon"] += 0.1
        done.days()
    assert done["density"] == pytest.approx(DENSITY)
    assert done["heartwood_carbon"] == pytest.approx(wood)
    assert done["lai"] == pytest.approx(FOLIAGE * 34, rel=1e-4)


@pytest.mark.parametrize("allocation", ["ed", "ed_woody", "prescribed"])
@pytest.mark.parametrize("lai", [0.5, 9.0])
def test_a_prescribed_leaf_area_is_met(allocation, lai):
    forcing = weather(first_day=150, days=40)
    forcing["lai"] = lai
    model = ent.Model(site("MF"), "ent", {"phenology": "prescribed", "allocation": allocation})
    np.testing.assert_allclose(model.run(forcing, ["lai"])["lai"], lai)


def test_a_crop_is_harvested():
    result = ent.Model(site("CRO"), "ent").run(
        weather(step=COARSE), ["harvest", "npp"], "year", years=3
    )
    assert 0.1 < total(result, "harvest") / total(result, "npp") < 0.7


@pytest.mark.parametrize("allocation", ["ed", "ed_woody", "prescribed"])
def test_spin_up_reaches_equilibrium(allocation):
    model = ent.Model([site("MF"), site("SAV")], "ent", {"allocation": allocation})
    model.spin_up(weather(step=COARSE))
    result = model.run(weather(step=COARSE), ["nbp", "gpp"], "year")
    assert (abs(total(result, "nbp")) < 0.01 * total(result, "gpp")).all()
