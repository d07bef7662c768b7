import itertools

import numpy as np
import pytest

import ent
from helpers import stand, total, weather

CHOICES = {
    "phenology": ("yibs", "ent"),
    "allocation": ("triffid", "ed"),
    "canopy_light": ("spitters", "acts"),
    "soil_carbon": ("casa", "casa_prime"),
}
MIXES = [dict(zip(CHOICES, each, strict=True)) for each in itertools.product(*CHOICES.values())]
MIXES += [
    {"allocation": "ed", "respiration": "triffid"},
    {"allocation": "triffid", "respiration": "triffid"},
    {"allocation": "prescribed"},
    {"allocation": "ed_woody"},
]


@pytest.mark.parametrize("schemes", MIXES, ids=lambda schemes: "-".join(schemes.values()))
def test_every_mix_of_schemes_runs_every_type_and_closes(schemes):
    patches = [ent.Patch(1 / len(ent.pfts()), [ent.Cohort(pft)]) for pft in ent.pfts()]
    model = ent.Model(ent.Site(lat=45, lon=0, patches=patches), "ent", schemes)
    result = model.run(weather(step=10800), ["gpp", "cVeg", "nbp", "cLand"], "month", "pft")
    assert result.sizes["pft"] >= 26
    assert (total(result, "gpp") > 0).all()
    assert (result["cVeg"] > 0).all()
    gained = total(result.isel(time=slice(1, None)), "nbp")
    assert result["cLand"][-1] - result["cLand"][0] == pytest.approx(float(gained), abs=1e-10)
    assert result.attrs["water_budget_residual"] < 1e-9


def tree(pft, dbh, density):
    return ent.Cohort(pft, dbh=dbh, density=density)


@pytest.mark.parametrize("allocation", ["ed", "ed_woody", "prescribed"])
def test_splitting_and_reordering_change_nothing(allocation):
    def fluxes(*patches):
        site = ent.Site(lat=45, lon=0, patches=patches)
        model = ent.Model(site, "ent", {"allocation": allocation})
        return model.run(weather(step=10800), ["gpp", "nee", "hfls", "lai", "cVeg"], "month")

    meadow = ent.Patch(0.3, [ent.Cohort("c3_annual_grass")])
    whole = fluxes(ent.Patch(0.7, [tree("dbf", 35, 0.03), tree("enf", 12, 0.05)]), meadow)
    halves = [tree("dbf", 35, 0.015), tree("enf", 12, 0.05), tree("dbf", 35, 0.015)]
    other = fluxes(meadow, ent.Patch(0.7, halves))
    for name in whole.data_vars:
        np.testing.assert_allclose(other[name], whole[name], rtol=1e-9, err_msg=name)


def test_a_yibs_type_takes_the_values_of_its_ent_type():
    cohorts = ent.Cohort("dbf", cover=0.5), ent.Cohort("cold_broadleaf_early", cover=0.5)
    values = ent.Model(stand(*cohorts), "ent").parameters
    assert values["photosynthesis.ball_berry.vcmax25.dbf"] == 51
    assert values["photosynthesis.ball_berry.vcmax25.cold_broadleaf_early"] == 60
