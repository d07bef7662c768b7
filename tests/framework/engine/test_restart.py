import gzip
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr

import ent
from ent.plugin import Scheme, state
from helpers import assert_same_bits, assert_same_state, mixed_stand, site, stand, summer, weather


class RandomWalk(Scheme, process="noise", name="walk"):
    draws = state(units="1")
    position = state("position", units="1")

    def step(self):
        self.draws += 1
        self.position += [np.random.default_rng(int(draw)).normal() for draw in self.draws]


@pytest.mark.parametrize("preset", ["yibs", "default"])
@pytest.mark.parametrize("stop", [1, 13, 24 * 3, 24 * 17, 24 * 17 + 1])
def test_a_saved_split_run_equals_a_straight_one(tmp_path, preset, stop):
    forcing = weather(years=2, first_day=348, days=25)  # New Year falls after day 17
    schemes = {"noise": RandomWalk}
    straight, split = (ent.Model(mixed_stand(), preset, schemes) for _ in range(2))
    whole = straight.run(forcing, by="cohort")
    first = split.run(forcing.isel(time=slice(stop)), by="cohort")
    split.save(tmp_path / "model.nc")
    loaded = ent.Model.load(tmp_path / "model.nc", schemes)
    second = loaded.run(forcing.isel(time=slice(stop, None)), by="cohort")
    assert_same_bits(xr.concat([first, second], "time", data_vars="all"), whole)
    assert_same_state(loaded, straight)


def test_a_saved_model_keeps_its_choices(tmp_path):
    maple = ent.pfts()["dbf"].derive("maple", parameters={"photosynthesis.medlyn.vcmax25": 60})
    sites = [
        stand(ent.Cohort(maple), name="ü", parameters={"snow.degree_day.melt_factor": 5}),
        site("BSV"),
    ]
    model = ent.Model(
        sites,
        "yibs",
        {"photosynthesis": "medlyn"},
        {"photosynthesis.medlyn.slope.maple": np.float32(3)},
    )
    model.save(tmp_path / "model.nc")
    loaded = ent.Model.load(tmp_path / "model.nc")
    xr.testing.assert_identical(loaded.run(summer()), model.run(summer()))
    assert loaded.sites[0].cohorts[0].pft == maple


def test_bare_ground_saves(tmp_path):
    model = ent.Model(site("BSV"), "yibs")
    model.save(tmp_path / "bare.nc")
    assert_same_bits(ent.Model.load(tmp_path / "bare.nc").run(summer()), model.run(summer()))


def test_a_copy_is_independent():
    model = ent.Model(site(), "yibs")
    twin = model.copy()
    twin.site.cohorts[0].pools.labile = 5.0
    assert model.site.cohorts[0].pools.labile < 1


def test_runs_a_b_a_give_equal_a():
    first = ent.Model(site(), "yibs").run(summer())
    ent.Model(mixed_stand(), "yibs").run(weather(days=5))
    assert_same_bits(ent.Model(site(), "yibs").run(summer()), first)


def test_arrays_that_hold_no_memory_may_start_as_anything():
    model, poisoned = ent.Model(site(), "yibs"), ent.Model(site(), "yibs")
    for name in (
        "leaf_photosynthesis",
        "leaf_absorbed_par",
        "transpiration",
        "rainfall",
        "direct_par",
    ):
        poisoned._state.arrays[name][...] = 1e30
    assert_same_bits(poisoned.run(summer()), model.run(summer()))


def test_a_spun_up_state_keeps_its_leaf_timers_on_an_earlier_clock():
    forcing = weather(years=2)
    model = ent.Model(site(), "yibs")
    model.run(forcing.isel(time=slice(24 * (365 + 130))), ["lai"], "year")
    later = forcing.isel(time=slice(24 * (365 + 130), 24 * (365 + 160)))
    earlier = later.assign_coords(time=later["time"] - np.timedelta64(365 * 3, "D")).drop_vars(
        "time_bounds"
    )
    np.testing.assert_allclose(
        model.copy().run(earlier, ["lai"])["lai"], model.run(later, ["lai"])["lai"], rtol=1e-2
    )


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "model.nc"
    ent.Model(site(), "yibs", {"noise": RandomWalk}).save(path)
    return path


@pytest.mark.parametrize("keep", [0, 0.5, 0.95])
def test_a_truncated_file_is_refused(saved, keep):
    saved.write_bytes(saved.read_bytes()[: int(keep * saved.stat().st_size)])
    with pytest.raises(ent.FileError, match="truncated"):
        ent.Model.load(saved)


def test_other_schemes_and_versions_are_refused(saved, tmp_path):
    class Other(Scheme, process="noise", name="walk"):
        memory = state(units="1")

    with pytest.raises(ent.FileError, match="not installed"):
        ent.Model.load(saved)
    with pytest.raises(ent.FileError, match="lacks 'noise_memory'"):
        ent.Model.load(saved, {"noise": Other})
    with pytest.raises(ent.FileError, match="another scheme"):
        ent.Model.load(saved, {"phenology": Other})
    with netCDF4.Dataset(saved, "a") as file:
        file.ent_format_version = 99
    with pytest.raises(ent.FileError, match="format version 99"):
        ent.Model.load(saved)
    ent.write_result(ent.Model(site()).run(summer(1)), tmp_path / "result.nc")
    with pytest.raises(ent.FileError, match="not a saved Ent model"):
        ent.Model.load(tmp_path / "result.nc")


def test_a_failed_save_leaves_the_old_file(saved, monkeypatch):
    before = saved.read_bytes()
    monkeypatch.setattr("json.dumps", lambda *_, **__: (_ for _ in ()).throw(OSError("disk full")))
    with pytest.raises(ent.FileError, match="disk full"):
        ent.Model(site(), "yibs").save(saved)
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]


def test_a_model_saved_in_format_1_opens_whole_and_runs_on(tmp_path):
    packed, path = (
        Path(__file__).parents[2] / "fixtures" / "model-format-1.nc.gz",
        tmp_path / "m.nc",
    )
    path.write_bytes(gzip.decompress(packed.read_bytes()))
    model = ent.Model.load(path)
    assert (model.site.name, model.schemes["photosynthesis"]) == ("fixture", "medlyn")
    assert [cohort.pft.name for cohort in model.site.cohorts] == ["dbf", "enf", "c4_grass"]
    assert model.parameters["photosynthesis.medlyn.slope.enf"] == 3.0
    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        for name, stored in file.variables.items():
            np.testing.assert_array_equal(model._state.arrays[name], stored[...], err_msg=name)
    assert model.run(weather(first_day=200, days=3))["gpp"].mean() > 0
