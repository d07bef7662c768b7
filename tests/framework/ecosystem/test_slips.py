"""Slips with sites and cohorts that would otherwise pass unnoticed."""

import pytest

import ent
from helpers import mixed_stand, site, summer


@pytest.mark.parametrize("live", [False, True])
def test_a_misspelt_attribute_is_refused(live):
    stand = ent.Model(site()).site if live else site()
    cohort = stand.cohorts[0]
    for record, typo, meant in (
        (stand, "latt", "lat"),
        (stand.soil, "snad", "sand"),
        (stand.patches[0], "aera", "area"),
        (cohort, "heigth", "height"),
        (cohort.pools, "folage", "foliage"),
    ):
        with pytest.raises(ent.ConfigurationError, match=f"Did you mean '{meant}'"):
            setattr(record, typo, 0.5)


def test_the_parts_of_a_models_site_cannot_be_replaced():
    stand = ent.Model(site()).site
    for record, name, value in (
        (stand, "soil", "sand"),
        (stand, "patches", [ent.Patch()]),
        (stand, "parameters", {}),
        (stand.patches[0], "cohorts", []),
    ):
        with pytest.raises(ent.ConfigurationError, match=f"{name} of a model's"):
            setattr(record, name, value)


def test_areas_changed_in_a_model_must_still_add_up():
    model = ent.Model([site(), mixed_stand()])
    patches = model.sites[1].patches
    patches[0].area = 0.1
    with pytest.raises(ent.ConfigurationError, match=r"add up to 1, not 0\.5"):
        model.run(summer(1))
    patches[2].area = 0.6
    assert model.run(summer(1), ["patch_area"], "day", "patch")["patch_area"][0, 1, 2] == (
        pytest.approx(0.6)
    )


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ent.Cohort("dbf", dbh=35, density=300), "stems a hectare"),
        (lambda: ent.Cohort("dbf", pools=3), "dict of values"),
        (lambda: site(values=3), "dict of values"),
        (lambda: site(parameters="slope"), "dict of values"),
        (lambda: site(patches=[ent.Patch()]), "sets the patches"),
    ],
)
def test_a_bad_description_names_its_cause(make, cause):
    with pytest.raises(ent.ConfigurationError, match=cause):
        make()


def test_a_class_may_be_a_rasters_float():
    assert site(4.0).igbp == "DBF"


def test_a_plant_type_answers_to_its_name():
    pft = ent.Cohort(pft="dbf").pft
    assert pft == "dbf"
    assert pft != "enf"
    assert {"dbf": 1}[pft] == 1
    assert f"{pft}" == "dbf"
    assert pft.derive("oak") == pft.derive("oak") != pft.derive("oak", leaf_longevity=0.7)
