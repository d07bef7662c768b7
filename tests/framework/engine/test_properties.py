"""What must hold for any stand in any weather."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import ent
from ent.plugin.registry import registry
from helpers import assert_same_bits, assert_same_state, change, total, weather

PRESETS = [name for name, preset in registry().presets.items() if not preset.alone]
LATITUDES = (-90.0, -45.0, 0.0, 45.0, 78.0)


@st.composite
def cohorts(draw):
    pft = draw(st.sampled_from(sorted(ent.pfts())))
    if ent.pfts()[pft].form == "tree":
        return ent.Cohort(pft, dbh=draw(st.floats(1, 150)), density=draw(st.floats(1e-6, 0.03)))
    return ent.Cohort(pft, height=draw(st.floats(0.05, 2)), cover=draw(st.floats(1e-6, 1)))


@st.composite
def sites(draw, lat):
    shares = np.array(draw(st.lists(st.floats(0.01, 1), min_size=1, max_size=3)))
    patches = [
        ent.Patch(area, draw(st.lists(cohorts(), max_size=3))) for area in shares / shares.sum()
    ]
    soil = ent.Soil.from_texture(
        draw(st.sampled_from(["sand", "loam", "clay"])), organic=draw(st.sampled_from([0, 1]))
    )
    return ent.Site(lat=lat, lon=0, patches=patches, soil=soil)


@st.composite
def cases(draw, count=1):
    lat = draw(st.sampled_from(LATITUDES))
    forcing = weather(
        lat,
        step=draw(st.sampled_from([1800, 3600, 10800])),
        days=8,
        first_day=draw(st.integers(0, 355)),
    )
    forcing["tas"] = forcing["tas"] + draw(st.floats(-25, 15))
    forcing["pr"] = np.minimum(forcing["pr"] * draw(st.sampled_from([0, 1, 30])), 0.03)
    forcing["sfcWind"] = np.minimum(forcing["sfcWind"] * draw(st.sampled_from([0, 1, 10])), 40)
    return [draw(sites(lat)) for _ in range(count)], forcing


@pytest.mark.parametrize("preset", PRESETS)
@settings(max_examples=20)
@given(cases())
def test_stocks_follow_the_reported_fluxes_and_no_pool_is_negative(preset, case):
    (site,), forcing = case
    model = ent.Model(site, preset)
    stores = [
        name
        for name, each in model._state.variables.items()
        if each.role == "store" and each.bounds[0] == 0
    ]
    result = model.run(
        forcing, ["cVeg", "cLitter", "cSoil", "nbp", "tws", "pr", "evspsbl", "mrro", *stores]
    )
    later = result.isel(time=slice(1, None))
    carbon = result["cVeg"] + result["cLitter"] + result["cSoil"]
    assert change(carbon) == pytest.approx(float(total(later, "nbp")), abs=1e-11)
    gained = total(later, "pr") - total(later, "evspsbl") - total(later, "mrro")
    assert change(result["tws"]) == pytest.approx(float(gained), abs=1e-8)
    for name in stores:
        assert result[name].min() >= 0, name


@pytest.mark.parametrize("preset", PRESETS)
@settings(max_examples=10)
@given(cases(), st.integers(1, 63))
def test_a_split_run_equals_a_straight_one(preset, case, stop):
    (site,), forcing = case
    straight, split = ent.Model(site, preset), ent.Model(site, preset)
    parts = [split.run(forcing.isel(time=part)) for part in (slice(stop), slice(stop, None))]
    assert_same_bits(xr.concat(parts, "time", data_vars="all"), straight.run(forcing))
    assert_same_state(split, straight)


@pytest.mark.parametrize("preset", PRESETS)
@settings(max_examples=8)
@given(cases(count=3), st.integers(1, 3))
def test_a_site_never_depends_on_its_neighbours(preset, case, threads):
    batch, forcing = case
    together = ent.Model(batch, preset).run(forcing, every="day", threads=threads)
    for index, site in enumerate(batch):
        assert_same_bits(
            together.isel(site=index), ent.Model(site, preset).run(forcing, every="day")
        )
