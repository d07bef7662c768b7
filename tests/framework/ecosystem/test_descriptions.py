import attrs
import numpy as np
import pytest

import ent
from ent.ecosystem.igbp import CLASSES
from ent.plugin import allometry
from helpers import mixed_stand, site, stand, summer


def test_allometry_gives_the_worked_tree():
    tree = ent.Cohort("cold_broadleaf_late", dbh=30, density=1)
    assert tree.height == pytest.approx(29.517, abs=1e-3)
    assert tree.pools.foliage == pytest.approx(3.0642, abs=1e-4)
    assert tree.pools.heartwood + tree.pools.coarse_root == pytest.approx(249.18, abs=0.01)
    assert tree.pools.sapwood == pytest.approx(212.90, abs=0.01)


@pytest.mark.parametrize(
    "pft", [each for each in ent.pfts().values() if each.woody], ids=lambda pft: pft.name
)
def test_diameter_inverts_height(pft):
    assert allometry.diameter(pft, allometry.height(pft, 3.0)) == pytest.approx(3.0)


def test_each_type_names_one_of_the_other_family():
    types = ent.pfts()
    yibs = {"tundra", "c3_grass", "c4_grass", "shrub", "dbf", "enf", "ebf", "c3_crop", "c4_crop"}
    assert len(types) == 26
    for pft in types.values():
        assert (pft.name in yibs) != (types[pft.nearest].name in yibs)


def test_changing_an_argument_derives_the_rest_again():
    whole = ent.Cohort("dbf", dbh=20, density=0.04)
    half = attrs.evolve(whole, density=0.02)
    assert half.pools.total == pytest.approx(whole.pools.total / 2)
    assert half.cover == pytest.approx(whole.cover / 2)
    whole.dbh = 30
    assert whole.height == pytest.approx(29.517, abs=1e-3)


def test_halving_specific_leaf_area_updates_what_follows_from_it():
    usual = ent.pfts()["dbf"]
    thick = usual.derive("thick", specific_leaf_area=usual.specific_leaf_area / 2)
    first, second = (ent.Cohort(pft, dbh=20, density=0.04) for pft in (usual, thick))
    assert second.pools.sapwood == pytest.approx(first.pools.sapwood / 2)
    assert ent.Cohort(thick).density == pytest.approx(2 * ent.Cohort(usual).density)


@pytest.mark.parametrize("code", [code for code in CLASSES if code != "WAT"])
def test_every_land_class_runs(code):
    result = ent.Model(site(code), "yibs").run(summer(), every="day")
    assert (result["gpp"].sum() > 0) == (code not in ("BSV", "SNO"))


def test_classes_hold_the_right_plants():
    def types(code, **others):
        return {cohort.pft.name for cohort in site(code, **others).cohorts}

    assert types("MF") == {"dbf", "enf"}
    assert types("SAV", lat=-15) == {"ebf", "c4_grass"}
    assert types("gra", lat=50) == types(10, lat=50) == {"c3_grass"}
    assert types("GRA", lat=50, c4_fraction=1) == {"c4_grass"}
    assert types("CRO", lat=10) == {"c4_crop"}
    assert types("OSH", lat=68) == {"tundra", "c3_grass"}
    assert types("BSV") == set()


def test_longitudes_260_and_minus_100_are_one_place():
    assert site(lon=260).lon == site(lon=-100).lon == -100


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: site("WAT"), "open water"),
        (lambda: site("DBX"), "Did you mean 'DBF'"),
        (lambda: site(lat=91), "lat is 91"),
        (lambda: site(lat=float("nan")), "lat is nan"),
        (lambda: site(lat="45"), "lat must be a number"),
        (lambda: site(lat=None), "lat must be a number"),
        (lambda: site(planting_day=100, harvest_day=200), "no crop"),
        (lambda: site("CRO", planting_day=100), "both planting_day and harvest_day"),
        (lambda: ent.Cohort("oak"), "Unknown plant type"),
        (lambda: ent.Cohort("dbf", dbh=-1), "dbh is -1"),
        (lambda: ent.Cohort("dbf", density=0), "above 0"),
        (lambda: ent.Cohort("c3_grass", dbh=3), "no stem diameter"),
        (lambda: ent.Cohort("dbf", pools={"folage": 1}), "Did you mean 'foliage'"),
        (lambda: ent.Site(lat=0, lon=0, patches=[ent.Patch(0.5)]), "add up to 1"),
        (lambda: ent.Patch(1, ["dbf"]), "list of Cohort"),
        (lambda: ent.Soil(sand=0.9, clay=0.3), "more than 1"),
        (lambda: ent.Soil(layers=[1.0]), "2 to 32 layers"),
        (lambda: ent.Model(site(values={"snow_watr": 1})), "Did you mean 'snow_water'"),
        (lambda: ent.Model(site(values={"snow_water": -1})), "snow_water is -1"),
        (lambda: ent.Model(site(values={"tws": 1})), "is a total"),
        (lambda: ent.Model(site(values={"soil_water": [1, 2]})), "array of shape"),
        (lambda: ent.Model([site(), site(soil=ent.Soil(layers=[1, 1]))]), "same number"),
    ],
)
def test_bad_descriptions_are_refused(make, message):
    with pytest.raises(ent.ConfigurationError, match=message):
        make()


def test_objects_in_a_model_read_and_write_its_state():
    described = mixed_stand()
    model = ent.Model(described, "yibs")
    tree = model.site.patches[0].cohorts[0]
    before = tree.pools.total
    result = model.run(summer(), ["cVeg"], by="cohort")
    assert tree.pools.total != before
    assert 0.6 * tree.pools.total == pytest.approx(result["cVeg"].values[-1, 0])

    tree.pools.reproduction = 1.0
    assert model.run(summer(1), ["reproduction_carbon"]).reproduction_carbon[-1] == pytest.approx(
        0.6
    )
    assert described.patches[0].cohorts[0].pools.reproduction == 0
    with pytest.raises(ent.ConfigurationError, match="foliage"):
        tree.pools.foliage = -1


def test_given_values_outlast_the_schemes_own_start():
    model = ent.Model(site(values={"soil_water": 20.0}), "yibs")
    np.testing.assert_array_equal(model.site["soil_water"], 20.0)


def test_given_carbon_is_kept():
    model = ent.Model(stand(ent.Cohort("dbf", pools={"heartwood": 8.0})), "yibs")
    assert model.site.cohorts[0].pools.total == pytest.approx(8.0)


def test_crowded_crowns_shrink_alike_when_a_cohort_is_halved():
    whole = ent.Model(stand(ent.Cohort("dbf", dbh=35, density=0.06)), "yibs").site.cohorts
    halves = ent.Model(stand(*[ent.Cohort("dbf", dbh=35, density=0.03)] * 2), "yibs").site.cohorts
    assert [cohort.cover for cohort in (*whole, *halves)] == pytest.approx([1, 0.5, 0.5])
