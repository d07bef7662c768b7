"""What must hold under every phenology, in whole models."""

import functools

import numpy as np
import pytest

import ent
from helpers import mixed_stand, stand, weather

STEP = 3 * 3600
BOTH = pytest.mark.parametrize("scheme", ["yibs", "ent"])


def display(scheme, site, forcing, years=2):
    """Each cohort's display by day in the last year."""
    model = ent.Model(site, "yibs", {"phenology": scheme})
    result = model.run(forcing, "leaf_display", "day", "cohort", years=years)
    return result["leaf_display"].values[-365:].T


def plants(*pfts, lat=45, **others):
    return stand(*(ent.Cohort(pft, cover=0.3) for pft in pfts), lat=lat, **others)


def climate(lat, temperature, precipitation):
    normals = ent.MonthlyNormals(temperature=temperature, precipitation=precipitation)
    return ent.generate_weather(normals, lat=lat, lon=0, step=STEP)


def season(series):
    """The first and last day above half display."""
    return np.flatnonzero(series > 0.5)[[0, -1]]


@BOTH
def test_the_south_mirrors_the_north(scheme):
    north = weather(step=STEP)
    south = north.copy(deep=True)
    for name, values in north.data_vars.items():
        if values.dims == ("time",):
            south[name].values[:] = np.roll(values.values, 183 * 8)
    types = ("dbf", "tundra", "c4_grass")
    mirrored = np.roll(display(scheme, plants(*types, lat=-45), south, 3), -183, axis=1)
    for here, there in zip(display(scheme, plants(*types), north, 3), mirrored, strict=True):
        assert np.abs(here - there).mean() < 0.02
    assert 100 < season(mirrored[0])[0] < 150
    assert 275 < season(mirrored[0])[1] < 320


@BOTH
@pytest.mark.parametrize("lat", [78, 90, -90])
def test_polar_plants_green_in_summer_and_are_bare_in_winter(scheme, lat):
    summer = -np.sign(lat) * np.cos(2 * np.pi * np.arange(12) / 12)
    forcing = climate(lat, 263 + 20 * summer, 30)
    shown = display(scheme, plants("tundra", "arctic_grass", lat=lat), forcing)
    shown = shown if lat > 0 else np.roll(shown, 183, axis=1)
    assert (shown[:, 190:230].max(axis=1) > 0.2).all()
    assert shown[:, 20:90].max() <= 0.0100001


@BOTH
def test_dry_seasons_strip_drought_deciduous_plants_alone(scheme):
    forcing = climate(12, 301, [0, 0, 0, 0, 0, 80, 160, 160, 80, 0, 0, 0])
    types = ("drought_broadleaf", "shrub", "c4_grass", "ebf")
    site = plants(*types, lat=12, soil=ent.Soil(layers=(0.1, 0.2, 0.3)))
    # Ent's own woody plants resist drought so well that shut stomata save most of their leaves.
    hardiness = {"phenology.ent.dry_stress": 0.2, "phenology.ent.resistance": 1}
    site.parameters = hardiness if scheme == "ent" else {}
    *deciduous, evergreen = display(scheme, site, forcing, 4)
    for series in deciduous:
        assert series[200:290].max() > series[60:150].min() + 0.3
    assert evergreen == pytest.approx(1)


@BOTH
def test_a_new_clock_keeps_the_leaves_timers(scheme):
    later = ent.generate_weather(lat=45, lon=0, start_year=2031, step=STEP)
    earlier = later.assign_coords(weather(step=STEP).coords)
    model = ent.Model(plants("dbf", "c3_grass"), "yibs", {"phenology": scheme})
    model.run(later, years=1)
    run = functools.partial(ent.Model.run, outputs="leaf_display", every="day", by="cohort")
    straight_on = ent.generate_weather(lat=45, lon=0, start_year=2033, step=STEP)
    straight_on = later.assign_coords(straight_on.coords)
    np.testing.assert_array_equal(
        run(model.copy(), earlier)["leaf_display"], run(model, straight_on)["leaf_display"]
    )


def test_a_tree_passes_through_the_four_states_in_order():
    model = ent.Model(plants("dbf"), "yibs", {"phenology": "ent"})
    states = model.run(weather(step=STEP), "phenological_state", "day", "cohort")
    states = states["phenological_state"].values[:, 0]
    assert list(states[np.diff(states, prepend=0) != 0]) == [1, 2, 3, 4, 1]


@pytest.mark.parametrize("light", ["spitters", "acts"])
@pytest.mark.parametrize("soil", ["casa", "casa_prime"])
@pytest.mark.parametrize("allocation", ["triffid", "ed"])
@BOTH
def test_every_type_runs_with_every_choice(scheme, allocation, soil, light):
    types = list(ent.pfts())
    site = ent.Site(
        lat=45, lon=0, patches=[ent.Patch(1 / len(types), [ent.Cohort(pft)]) for pft in types]
    )
    schemes = {
        "phenology": scheme,
        "allocation": allocation,
        "soil_carbon": soil,
        "canopy_light": light,
    }
    result = ent.Model(site, "yibs", schemes).run(weather(step=STEP), "gpp", "year", "pft")
    assert (result["gpp"] > 0).all()
    assert result.attrs["carbon_budget_residual"] < 1e-9


def test_a_prescribed_leaf_area_is_met_exactly_and_yibs_fills_its_gaps():
    forcing = weather(step=STEP, first_day=150, days=30)
    lai = np.repeat(np.linspace(0, 7, 30), 8)
    lai[160:200] = np.nan
    forcing["lai"] = ("time", lai)
    model = ent.Model(mixed_stand(), "yibs", {"phenology": "prescribed"})
    result, known = model.run(forcing, ["lai", "leaf_display"]), np.isfinite(lai)
    np.testing.assert_allclose(result["lai"][known], lai[known], rtol=1e-12, atol=1e-8)
    np.testing.assert_allclose(result["leaf_display"][~known], 1)  # it is midsummer


def test_a_cohort_follows_its_own_monthly_leaf_area():
    monthly = {"monthly_leaf_area_index": np.arange(12) / 2}
    site = stand(ent.Cohort("dbf", values=monthly), values={"lai": 1.0})
    model = ent.Model(site, "yibs", {"phenology": "prescribed"})
    lai = model.run(weather(step=STEP), "lai", "day")["lai"].values
    np.testing.assert_allclose(lai[[45, 197, 288]], [0.5, 3, 4.5], atol=0.02)
