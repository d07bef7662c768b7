"""What Model and run make of their arguments."""

import pandas as pd
import pytest
import xarray as xr

import ent
from helpers import site, summer

VCMAX = "photosynthesis.ball_berry.vcmax25"


@pytest.mark.parametrize(
    ("made_with", "run_with", "cause"),
    [
        ({"preset": ["yibs"]}, {}, "Unknown preset"),
        ({"schemes": {1: "lma"}}, {}, "map each process"),
        ({"preset": "yibs", "parameters": {VCMAX: [[1], [1, 2]]}}, {}, "has 2 values"),
        ({}, {"outputs": 5}, "list of str"),
        ({}, {"outputs": [["gpp"]]}, "list of str"),
        ({}, {"progress": True}, "progress must be a function"),
    ],
)
def test_an_argument_of_the_wrong_kind_is_named(made_with, run_with, cause):
    with pytest.raises(ent.ConfigurationError, match=cause):
        ent.Model(site(), **made_with).run(summer(1), **run_with)


@pytest.mark.parametrize("values", [range(30, 60, 20), pd.Series([30, 50]), xr.DataArray([30, 50])])
def test_any_array_gives_one_value_a_site(values):
    model = ent.Model([site()] * 2, "yibs", parameters={VCMAX: values})
    assert [each.parameters[VCMAX] for each in model.sites] == [30, 50]


@pytest.mark.parametrize(
    ("given", "meant"),
    [("LE", "hfls"), ("et", "evspsbl"), ("GPP", "gpp"), ("gp", "gpp"), ("soil_temp", "tsl")],
)
def test_an_unknown_output_suggests_a_useful_one(given, meant):
    with pytest.raises(ent.ConfigurationError, match=f"Did you mean '{meant}'"):
        ent.Model(site()).check(summer(1), [given])


@pytest.mark.parametrize("name", ["cSoil", "cLitter", "tws", "evspsbl", "mrro"])
def test_what_a_model_does_not_simulate_is_refused_and_not_zero(name):
    with pytest.raises(ent.ConfigurationError, match=name):
        ent.Model(site(), "ec_lue").run(summer(1).assign(lai=3.0), [name])
