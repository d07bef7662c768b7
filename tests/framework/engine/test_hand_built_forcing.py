"""Forcings that a program makes with xarray and pandas, and not with ent.read_forcing."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import ent
from helpers import assert_same_bits, site, summer


def run(forcing, sites=None):
    return ent.Model(sites or site(), "yibs").run(forcing, ["gpp", "hfls"])


def test_bounds_may_be_repeated_for_each_site():
    joined = xr.concat([summer(1)] * 2, "site", data_vars="all", coords="all")
    assert "site" in joined["time_bounds"].dims
    assert_same_bits(run(joined, [site()] * 2).isel(site=1), run(summer(1)))


def test_bounds_under_another_name_place_the_stamps():
    forcing = summer(1).rename(time_bounds="time_bnds")
    ends = forcing["time_bnds"].values[:, 1]
    forcing = forcing.assign_coords(time=("time", ends, {"bounds": "time_bnds"}))
    xr.testing.assert_equal(run(forcing), run(summer(1)))


def test_bounds_without_two_ends_are_refused():
    forcing = summer(1)
    with pytest.raises(ent.ForcingError, match="a start and an end"):
        run(forcing.assign_coords(time_bounds=("time", forcing["time"].values)))


def test_times_with_a_zone_are_the_same_instants():
    forcing = summer(1).drop_vars("time_bounds")
    zoned = pd.DatetimeIndex(forcing["time"].values, tz="UTC").tz_convert("-05:00")
    xr.testing.assert_equal(run(forcing.assign_coords(time=zoned)), run(forcing))


@pytest.mark.parametrize("labels", [["b", "a"], [1, 0]])
def test_a_batch_keeps_the_labels_of_its_forcing(labels, tmp_path):
    forcing = summer(1).assign(co2=xr.DataArray([300.0, 600.0], {"site": labels}))
    result = run(forcing, [site()] * 2)
    alone = run(summer(1).assign(co2=600.0))
    np.testing.assert_array_equal(result["gpp"].sel(site=labels[1]), alone["gpp"])
    ent.write_result(result, tmp_path / "batch.nc")
    assert xr.load_dataset(tmp_path / "batch.nc")["site"].values.tolist() == labels
