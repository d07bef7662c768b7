import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import ent
from helpers import change, mixed_stand, site, summer, total, weather


def run(*arguments, stand=None, forcing=None, **others):
    forcing = summer() if forcing is None else forcing
    return ent.Model(stand or mixed_stand(), "yibs").run(forcing, *arguments, **others)


@pytest.mark.parametrize("by", ["patch", "cohort", "pft"])
def test_parts_add_up_to_the_whole(by):
    names = ["gpp", "npp", "lai", "cVeg", "tran"] + ["nee", "cSoil", "tws", "hfls"] * (
        by == "patch"
    )
    whole, parts = run(names, "day"), run(names, "day", by)
    for name in names:
        np.testing.assert_allclose(parts[name].sum(by), whole[name], rtol=1e-10, err_msg=name)


def test_cohorts_carry_their_identity():
    result = run(by="cohort")
    assert result["pft"].values.tolist() == ["dbf", "enf", "c4_grass"]
    assert result["patch_id"].values[0].tolist() == [0, 0, 1]
    assert result["density"].values[0, :2] == pytest.approx([0.6 * 0.02, 0.6 * 0.05])
    assert result["nee"].dims == ("time",)


def test_fluxes_are_means_and_stores_are_end_values():
    steps, days = run(["gpp", "tsl", "cVeg", "tws"]), run(["gpp", "tsl", "cVeg", "tws"], "day")
    for name in ("gpp", "tsl"):
        np.testing.assert_allclose(days[name], steps[name].coarsen(time=24).mean(), rtol=1e-13)
        assert days[name].attrs["cell_methods"].endswith("time: mean")
    for name in ("cVeg", "tws"):
        np.testing.assert_array_equal(days[name], steps[name][23::24])


def test_a_plants_property_averages_over_stems():
    cohorts = run(["height", "density"], by="cohort")
    expected = (cohorts["height"] * cohorts["density"]).sum("cohort") / cohorts["density"].sum(
        "cohort"
    )
    np.testing.assert_allclose(run(["height"])["height"], expected)


def test_any_declared_variable_records():
    names = [
        name
        for name, each in ent.Model(site(), "yibs")._state.variables.items()
        if each.basis != "label"
    ]
    result = run(names, "day", "cohort")
    assert set(result.data_vars) == set(names)
    assert result["leaf_conductance"].dims == ("time", "cohort", "leaf")


def test_signs():
    noon = run(stand=site("ENF")).isel(time=36)
    assert noon["nee"] < 0 < noon["nbp"]
    assert noon["nee"] == pytest.approx(noon["ra"] + noon["rh"] - noon["gpp"])
    assert noon["npp"] == pytest.approx(noon["gpp"] - noon["ra"])


def test_a_file_alone_closes_the_budget_with_harvest(tmp_path):
    model = ent.Model(site("CRO", planting_day=120, harvest_day=260), "yibs")
    ent.write_result(
        model.run(weather(years=2), ["nbp", "nee", "cVeg", "cLitter", "cSoil"], "month"),
        tmp_path / "crop.nc",
    )
    with xr.open_dataset(tmp_path / "crop.nc") as result:
        carbon, later = (
            result["cVeg"] + result["cLitter"] + result["cSoil"],
            result.isel(time=slice(1, None)),
        )
        assert change(carbon) == pytest.approx(float(total(later, "nbp")), abs=1e-12)
        assert total(later, "nbp") < -total(later, "nee") - 0.1


def test_yearly_results_join_without_gaps():
    forcing, model = weather(years=2, step=10800), ent.Model(site(), "yibs")
    whole = model.copy().run(forcing, every="month")
    years = [model.run(forcing.sel(time=year), every="month") for year in ("2001", "2002")]
    xr.testing.assert_equal(xr.concat(years, "time", data_vars="all"), whole)


def test_attributes_record_what_made_the_result():
    model = ent.Model(
        site(), "yibs", {"photosynthesis": "medlyn"}, {"photosynthesis.medlyn.slope": 3}
    )
    attributes = model.run(summer(1)).attrs
    assert attributes["ent_version"] == ent.__version__
    assert json.loads(attributes["schemes"])["photosynthesis"] == "medlyn"
    used = json.loads(attributes["parameters"])
    assert (used["photosynthesis.medlyn.slope.dbf"], used["photosynthesis.medlyn.vcmax25.dbf"]) == (
        3,
        45,
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"outputs": ["ggp"]}, "Did you mean 'gpp'"),
        ({"outputs": ["imposed_water"]}, "These do: soil_water.prescribed"),
        ({"outputs": ["cohort_id"]}, "by='cohort'"),
        ({"every": "daily"}, "Did you mean 'day'"),
        ({"by": "cohorts"}, "Did you mean 'cohort'"),
        ({"years": 0}, "whole number"),
        ({"threads": 0}, "whole number"),
        ({"years": 50000}, "the limit is 8 GiB"),
    ],
)
def test_bad_requests_are_refused(arguments, message):
    with pytest.raises(ent.ConfigurationError, match=message):
        run(forcing=weather(), **arguments)


def table(tmp_path, result):
    ent.write_result(result, tmp_path / "result.csv")
    return pd.read_csv(tmp_path / "result.csv")


def test_csv_has_fluxnets_names_units_and_clock(tmp_path):
    forcing = summer().assign_attrs(utc_offset=-5)
    steps = run(["gpp", "hfls", "pr", "tsl"], forcing=forcing)
    rows = table(tmp_path, steps)
    assert rows.loc[0, ["TIMESTAMP_START", "TIMESTAMP_END"]].tolist() == [
        200106291900,
        200106292000,
    ]
    np.testing.assert_allclose(rows["GPP"], steps["gpp"] / 12.011e-9, rtol=1e-7)
    np.testing.assert_allclose(rows["LE"], steps["hfls"], rtol=1e-7)
    np.testing.assert_allclose(rows["P"], steps["pr"] * 3600, rtol=1e-7)
    np.testing.assert_allclose(rows["TS_2"], steps["tsl"][:, 1] - 273.15, rtol=1e-7)


@pytest.mark.parametrize(
    ("every", "stamp", "days"), [("day", 20010101, 1), ("month", 200101, 1), ("year", 2001, 365)]
)
def test_csv_carbon_is_in_grams_by_day_and_by_year(tmp_path, every, stamp, days):
    result = run(["gpp"], every, forcing=weather(step=10800))
    rows = table(tmp_path, result)
    assert rows["TIMESTAMP"][0] == stamp
    np.testing.assert_allclose(rows["GPP"], result["gpp"] * 86400e3 * days, rtol=1e-7)


def test_csv_keeps_names_as_text(tmp_path):
    rows = table(tmp_path, run(["gpp"], "day", "cohort", stand=mixed_stand(name="=1+1")))
    assert set(rows["site_name"]) == {"'=1+1"}
    assert rows["pft"].tolist()[:3] == ["dbf", "enf", "c4_grass"]
