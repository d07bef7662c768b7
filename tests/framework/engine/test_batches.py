import signal
import subprocess
import sys
import textwrap

import numpy as np
import pytest
import xarray as xr

import ent
from helpers import assert_same_bits, change, mixed_stand, site, stand, summer, total, weather

VCMAX = "photosynthesis.ball_berry.vcmax25"


def test_many_blocks_and_threads_give_the_same_bits():
    sites = [mixed_stand() if index % 3 else site("GRA") for index in range(40)]
    forcing = summer().assign(
        tas=lambda f: f["tas"] + xr.DataArray(np.arange(40) / 10, dims="site")
    )
    results = [ent.Model(sites, "yibs").run(forcing, by="pft", threads=n) for n in (1, 2, 5)]
    assert_same_bits(results[0], results[1])
    assert_same_bits(results[0], results[2])
    alone = ent.Model(sites[37], "yibs").run(forcing.isel(site=37), by="pft")
    assert_same_bits(results[0].isel(site=37).sel(pft=alone["pft"]), alone)


def test_only_a_batch_has_a_site_dimension():
    assert "site" not in ent.Model(site()).run(summer(1)).dims
    assert ent.Model([site()]).run(summer(1))["gpp"].dims == ("time", "site")


def test_parameters_by_site_and_by_type():
    def gpp(sites, **others):
        return ent.Model(sites, "yibs", **others).run(summer(), ["gpp"], by="pft")["gpp"].values

    low = gpp(site("MF"), parameters={VCMAX: 20})
    batch = gpp([site("MF"), site("MF", parameters={VCMAX: 20})], parameters={VCMAX: 60})
    np.testing.assert_array_equal(batch[:, 1], low)
    np.testing.assert_array_equal(gpp([site("MF")] * 2, parameters={VCMAX: [60, 20]}), batch)
    one_type = gpp(site("MF"), parameters={f"{VCMAX}.dbf": 20}).sum(axis=0)
    assert one_type == pytest.approx([low.sum(axis=0)[0], gpp(site("MF")).sum(axis=0)[1]], rel=0.05)


def test_tables_fall_back_along_the_catalogue():
    birch = ent.pfts()["cold_broadleaf_early"].derive("birch")
    model = ent.Model(
        stand(ent.Cohort(birch)), "yibs", parameters={"allocation.triffid.leaf_carbon.dbf": 0.05}
    )
    assert model.parameters["allocation.triffid.wood_scale.birch"] == 0.95
    assert model.parameters["allocation.triffid.leaf_carbon.birch"] == 0.05


def test_cloned_types_stay_equal_for_a_century_and_order_is_only_labels():
    clone = ent.pfts()["dbf"].derive("clone")
    cohorts = [
        ent.Cohort("dbf", cover=0.4),
        ent.Cohort("enf", cover=0.2),
        ent.Cohort(clone, cover=0.4),
    ]
    forcing = weather(step=10800)
    result, reordered = (
        ent.Model(stand(*order), "yibs").run(forcing, ["cVeg", "gpp"], "year", "pft", years=100)
        for order in (cohorts, cohorts[::-1])
    )
    np.testing.assert_allclose(
        result["cVeg"].sel(pft="clone"), result["cVeg"].sel(pft="dbf"), rtol=1e-9
    )
    xr.testing.assert_allclose(result, reordered, rtol=1e-9, atol=0)


def test_two_half_cohorts_equal_one_whole():
    whole = stand(ent.Cohort("dbf", dbh=30, density=0.02), ent.Cohort("enf", dbh=10, density=0.04))
    half = ent.Cohort("dbf", dbh=30, density=0.01)
    halves = stand(half, ent.Cohort("enf", dbh=10, density=0.04), half)
    first, second = (
        ent.Model(each, "yibs").run(weather(), every="month") for each in (whole, halves)
    )
    xr.testing.assert_allclose(first, second, rtol=1e-8, atol=1e-18)


@pytest.mark.parametrize("code", ["DBF", "ENF", "SAV", "CRO", "OSH", "BSV"])
def test_spin_up_brings_nbp_within_a_hundredth_of_gpp(code):
    forcing, model = weather(years=2, step=10800), ent.Model(site(code), "yibs")
    assert model.spin_up(forcing)["years"] <= 40
    result = model.run(forcing, ["nbp", "gpp", "cSoil"], "year")
    assert abs(total(result, "nbp")) <= 0.01 * total(result, "gpp")


def test_spin_up_finds_the_state_that_a_long_run_keeps():
    forcing, model = weather(step=10800), ent.Model(site("ENF"), "yibs")
    model.spin_up(forcing)
    result = model.run(forcing, ["cVeg", "cSoil"], "year", years=200)
    for name in ("cVeg", "cSoil"):
        assert abs(change(result[name])) < 0.01 * result[name][0]


def test_spin_up_is_the_same_in_a_batch():
    forcing, sites = weather(step=10800), [site("ENF"), site("CRO")]
    batch, alone = ent.Model(sites, "yibs"), ent.Model(sites[1], "yibs")
    batch.spin_up(forcing, threads=2)
    alone.spin_up(forcing)
    assert_same_bits(batch.run(summer()).isel(site=1), alone.run(summer()))


def test_spin_up_needs_a_year():
    with pytest.raises(ent.ForcingError, match="only 3 days"):
        ent.Model(site()).spin_up(summer())


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_stops_a_run_and_loses_nothing(threads):
    # Left alone, this run would take hours.
    script = f"""
        import signal, ent
        signal.signal(signal.SIGINT, signal.default_int_handler)
        model = ent.Model([ent.Site.from_igbp("ENF", lat=45, lon=0)] * 32, "yibs")
        before = model.sites[0].cohorts[0].pools.total
        try:
            model.run(ent.generate_weather(lat=45, lon=0), ["gpp"], "year", years=50000,
                      threads={threads}, progress=lambda _: print("running", flush=True))
        except KeyboardInterrupt:
            print("kept" if model.sites[0].cohorts[0].pools.total == before else "changed")
    """
    with subprocess.Popen(
        [sys.executable, "-c", textwrap.dedent(script)], stdout=subprocess.PIPE, text=True
    ) as child:
        try:
            child.stdout.readline()
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=120)[0].split()[-1] == "kept"
        finally:
            child.kill()
