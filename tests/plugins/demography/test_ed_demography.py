import math

import numpy as np
import pytest
import xarray as xr

import ent
from ent.figures import succession
from helpers import assert_same_bits, assert_same_state, site, stand, total, weather

STEP = 10800  # s
A_YEAR = 365 * 86400 // STEP
STILL = {"treefall": 0, "establishment": 0, "ageing_mortality": 0, "starvation_mortality": 0}


def model(place, schemes=None, **parameters):
    parameters = {f"demography.ed.{name}": value for name, value in parameters.items()}
    return ent.Model(place, "ent", {"demography": "ed", **(schemes or {})}, parameters)


def tree(dbh, density, pft="cold_broadleaf_late"):
    return ent.Cohort(pft, dbh=dbh, density=density)


def into_second_year(running):
    return running.run(weather(step=STEP, years=2, days=366), ["cLand"], "year")


def across_new_year(running, burnt=None):
    forcing = weather(step=STEP, years=2, first_day=364, days=2)
    running.run(forcing.isel(time=slice(8)), ["cLand"])
    if burnt:
        burnt(running.site.patches[0])
    running.run(forcing.isel(time=slice(8, None)), ["cLand"])
    return running.site


def test_plants_die_of_age_and_trees_fall_at_their_rates():
    running = model(stand(tree(30, 0.03)), **STILL | {"ageing_mortality": 0.1, "treefall": 0.02})
    into_second_year(running)
    forest, gap = running.site.patches
    assert gap.area == pytest.approx(1 - math.exp(-0.02))
    assert forest.cohorts[0].density == pytest.approx(0.03 * math.exp(-0.1))
    assert not gap.cohorts
    assert (forest.age, gap.age) == pytest.approx((366 / 365, 1 / 365))
    assert gap["woody_debris_carbon"] > 10


def test_plants_starve_in_deep_shade_alone():
    cohorts = tree(30, 0.07), tree(1, 0.01, "cold_broadleaf_early")
    running = model(stand(*cohorts), **STILL | {"starvation_mortality": 1})
    into_second_year(running)
    tall, shaded = running.site.cohorts
    assert shaded.density == pytest.approx(0.01 / math.e, rel=0.01)
    assert tall.density > 0.9 * 0.07


def test_fusion_keeps_stems_and_wood_from_1_to_150_cm():
    cohorts = [tree(dbh, 1e-3) for dbh in (1, 2, 20, 21, 60, 150)]
    wood = sum(each.density * each.dbh**2.252 for each in cohorts)
    fused = across_new_year(model(stand(*cohorts), **STILL, most_cohorts=3)).cohorts
    assert len(fused) == 3
    assert sum(each.density for each in fused) == pytest.approx(6e-3, rel=1e-12)
    assert sum(each.density * each.dbh**2.252 for each in fused) == pytest.approx(wood, rel=1e-4)
    assert max(each.dbh for each in fused) == pytest.approx(150)


def test_the_most_alike_patches_fuse_and_fields_are_left_alone():
    stands = [[tree(30, 0.03)], [], [tree(31, 0.03)], [ent.Cohort("c3_crop")]]
    place = ent.Site(lat=45, lon=0, patches=[ent.Patch(0.25, each) for each in stands])
    after = across_new_year(model(place, **STILL, most_patches=2))
    assert [(each.area, len(each.cohorts)) for each in after.patches] == [
        (0.5, 1),
        (0.25, 0),
        (0.25, 1),
    ]
    assert after.cohorts[0].density == pytest.approx(0.03)


@pytest.mark.parametrize(
    ("share", "densities"), [(0.0, [0.03]), (0.3, [0.03, 0.015]), (1.0, [0.015])]
)
def test_a_burn_becomes_a_patch_with_the_dead_stems(share, densities):
    def kill_half(patch):
        patch["burnt_share"] = share
        patch.cohorts[0].density *= 1 - share / 2

    after = across_new_year(model(stand(tree(30, 0.03)), **STILL), kill_half)
    assert [each.density for each in after.cohorts] == pytest.approx(densities)
    assert after.patches[-1].area == pytest.approx(share or 1)
    assert all(patch["burnt_share"] == 0 for patch in after.patches)


@pytest.fixture(scope="module")
def history():
    running = model(ent.Site(lat=45, lon=0), most_patches=2, most_cohorts=3)
    outputs = ["cVeg", "lai", "nbp", "cLand", "dbh"]
    return running.run(weather(step=STEP), outputs, "year", "cohort", years=40)


def test_pioneers_take_bare_ground_and_then_give_way(history):
    carbon = history["cVeg"].groupby("pft").sum()
    late = carbon.sel(pft="cold_broadleaf_late") / carbon.sum("pft")
    assert late[12] < 0.4
    assert late[-1] > late[12] + 0.1
    assert 2 < carbon[-1].sum() < 15
    assert history["cVeg"].notnull().sum("cohort").max() <= 2 * (3 + 2)


def test_the_reported_budget_closes_through_every_fusion(history):
    assert float(total(history, "nbp")) == pytest.approx(float(history["cLand"][-1]), rel=1e-10)


def test_the_figure_stacks_the_types(history, tmp_path):
    figure = succession(history, tmp_path / "succession.png")
    top = figure.axes[0].collections[-1].get_paths()[0].vertices[:, 1].max()
    assert top == pytest.approx(float(history["cVeg"].sum("cohort").max()))
    assert (tmp_path / "succession.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(ent.ConfigurationError, match="by='pft'"):
        succession(history.sum("cohort"))


def test_a_stand_gets_no_colonists_unless_asked():
    for choice, types in (("auto", 1), ("evergreen_needleleaf", 3)):
        running = model(site("GRA"), colonists=choice)
        into_second_year(running)
        assert len({cohort.pft for cohort in running.site.cohorts}) == types


@pytest.mark.parametrize(
    ("warming", "kind"), [(20, "evergreen_broadleaf"), (-10, "evergreen_needleleaf")]
)
def test_colonists_follow_the_climate(warming, kind):
    forcing = weather(step=STEP, years=2, days=366)
    forcing["tas"] += warming
    running = model(ent.Site(lat=45, lon=0))
    running.run(forcing, ["cVeg"], "year")
    assert [each.pft.name for each in running.site.cohorts] == [f"{kind}_early", f"{kind}_late"]


@pytest.mark.parametrize("cut", [A_YEAR - 3, A_YEAR, 2 * A_YEAR + 1])
def test_a_saved_and_split_run_is_the_same(cut, tmp_path):
    forcing, outputs = weather(step=STEP, years=3), ["gpp", "nbp", "cVeg"]
    straight, split = model(site("MF")), model(site("MF"))
    expected = straight.run(forcing, outputs)
    first = split.run(forcing.isel(time=slice(cut)), outputs)
    split.save(tmp_path / "model.nc")
    split = ent.Model.load(tmp_path / "model.nc")
    second = split.run(forcing.isel(time=slice(cut, None)), outputs)
    assert_same_bits(xr.concat([first, second], "time"), expected)
    assert_same_state(split, straight)


def test_a_site_does_not_depend_on_its_batch():
    sites = [ent.Site(lat=45, lon=0), site("SAV"), site("CVM")]
    arguments = weather(step=STEP, years=3), ["gpp", "cVeg"], "year", "cohort"
    batch = model(sites).run(*arguments, threads=2)
    for number, each in enumerate(sites):
        alone = model(each).run(*arguments)
        together = batch.isel(site=number).sel(cohort=alone["cohort"])
        assert_same_bits(together, alone)


def test_every_type_lives_through_restructuring_and_fire():
    cohorts = [ent.Cohort(pft, cover=0.04) for pft in ent.pfts().values() if not pft.crop]
    running = model(stand(*cohorts), {"fire": "imaple", "fire_effects": "li"}, most_patches=2)
    result = running.run(weather(step=STEP), ["cVeg", "nbp", "cLand"], "year", "pft", years=3)
    assert (result["cVeg"] > 0).all()
    gained = float(total(result.isel(time=slice(1, None)), "nbp"))
    np.testing.assert_allclose(result["cLand"][-1] - result["cLand"][0], gained, atol=1e-10)


@pytest.mark.parametrize("allocation", ["triffid", "prescribed"])
def test_stems_that_cannot_grow_are_refused(allocation):
    with pytest.raises(ent.EntError, match=f"allocation.{allocation}.*Use allocation 'ed'"):
        model(site(), {"allocation": allocation})
