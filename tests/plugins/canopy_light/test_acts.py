import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ent
from ent.testing import Rig
from helpers import assert_same_bits, stand, summer, weather

ACTS = {"canopy_light": "acts"}
BROADLEAF = {"reflectance": 0.10, "transmittance": 0.05, "leaf_angle": 0.25}


def lit(cohorts, lai, cos_zenith=0.8, direct=0.0, diffuse=0.0, inputs=(), **parameters):
    values = {
        "leaf_area_index": lai,
        "cos_zenith": cos_zenith,
        "direct_par": direct,
        "diffuse_par": diffuse,
    }
    return Rig(
        "canopy_light.acts",
        site=stand(*cohorts),
        inputs={**values, **dict(inputs)},
        parameters={f"canopy_light.acts.{name}": value for name, value in parameters.items()},
    ).step()


def crowns(radius, half_depth, density=0.05):
    cover = density * math.pi * radius**2
    return [ent.Cohort("dbf", height=2 * half_depth / 0.9, density=density, cover=cover)]


def test_clumping_of_tall_crowns():
    rig = lit(crowns(2, 5), 4, math.cos(math.radians(30)), direct=1, leaf_angle=0)
    assert rig["clumping_index"] == pytest.approx(0.39819, abs=5e-6)


@pytest.mark.parametrize("tau", [1, 0.026, 0.024, 1e-4])
def test_clumping_of_spheres_is_their_mean_opacity(tau):
    tree = crowns(2, 2)
    rig = lit(tree, tau / 0.375 * tree[0].cover, direct=1, leaf_angle=0)
    chord, weight = np.polynomial.legendre.leggauss(20)
    chord = (chord + 1) / 2
    stopped = (weight * chord * -np.expm1(-2 * tau * chord)).sum()
    assert rig["clumping_index"] == pytest.approx(stopped / (4 / 3 * tau), rel=1e-10)
    assert tau != 1 or rig["clumping_index"] == pytest.approx(0.52725, abs=5e-6)


def test_two_streams_in_an_even_canopy():
    sun = lit([ent.Cohort("c3_grass")], 3, direct=1, **BROADLEAF)
    assert sun["reflected_par"] == pytest.approx(0.031834, abs=1e-6)
    assert sun["ground_absorbed_par"] == pytest.approx(0.131976 * 0.925, abs=1e-6)
    assert sun["absorbed_par"] == pytest.approx(0.846088, abs=1e-6)
    sky = lit([ent.Cohort("c3_grass")], 3, diffuse=1, **BROADLEAF)
    assert sky["reflected_par"] == pytest.approx(0.045524, abs=1e-6)


def test_light_is_smooth_where_the_beam_fades_as_its_scatter_does():
    # For spherical leaves λ = sqrt((1 - ω)(1 - ω + 2 c)) and K = 0.5/μ.
    singular = 0.5 / math.sqrt(0.8 * (0.8 + 0.2))
    optics = {"reflectance": 0.1, "transmittance": 0.1, "leaf_angle": 0}
    absorbed = [
        lit([ent.Cohort("c3_grass")], 3, singular + shift, 1, **optics)["absorbed_par"].item()
        for shift in (-1e-3, 0, 1e-3)
    ]
    assert absorbed[1] == pytest.approx((absorbed[0] + absorbed[2]) / 2, abs=1e-4)


PLANTS = st.tuples(
    st.sampled_from(["dbf", "enf", "ebf", "shrub", "c3_grass"]),
    st.floats(0.02, 60),
    st.floats(1e-3, 1),
    st.one_of(st.sampled_from([0, 1e-12]), st.floats(0, 8, allow_subnormal=False)),
)


@settings(max_examples=40)
@given(st.lists(PLANTS, max_size=6), st.floats(0, 1), st.floats(0, 1))
def test_light_adds_up(plants, cos_zenith, snow):
    cohorts = [ent.Cohort(pft, height=height, cover=cover) for pft, height, cover, _ in plants]
    lai = [each[-1] for each in plants]
    rig = lit(cohorts, lai, cos_zenith, 900, 300, {"snow_cover": snow})
    parts = rig["absorbed_par"].sum() + rig["reflected_par"] + rig["ground_absorbed_par"]
    assert parts == pytest.approx(1200, rel=1e-9)
    np.testing.assert_allclose(rig["leaf_area"].sum(axis=1), lai, rtol=1e-9)
    assert (rig["leaf_absorbed_par"] >= 0).all()


def test_a_cohort_below_another_has_all_its_leaves_above():
    cohorts = [ent.Cohort("c3_grass", height=0.5), ent.Cohort("dbf", height=20)]
    above = lit(cohorts, [1, 3], direct=1)["leaf_area_above"][:, :4]
    middles = np.array([0.065, 0.23, 0.475, 0.81])
    np.testing.assert_allclose(above, [3 + middles, 3 * middles])


def forest(*parts):
    return stand(*(ent.Cohort(pft, dbh=dbh, density=density) for pft, dbh, density in parts))


def test_halving_and_reordering_cohorts_changes_nothing():
    whole = forest(("dbf", 35, 0.04), ("enf", 12, 0.06))
    halves = forest(("enf", 12, 0.03), ("dbf", 35, 0.02), ("enf", 12, 0.03), ("dbf", 35, 0.02))
    outputs = ["gpp", "hfls", "absorbed_par", "reflected_par"]
    first, second = (ent.Model(s, schemes=ACTS).run(summer(), outputs) for s in (whole, halves))
    for name in outputs:
        np.testing.assert_allclose(second[name], first[name], rtol=1e-9, atol=1e-18)


def test_an_understorey_gains_light_when_the_trees_above_are_bare():
    cohorts = forest(("dbf", 35, 0.03), ("enf", 6, 0.05)).cohorts
    leafy, bare = (lit(cohorts, [lai, 1], 0.7, 900, 300)["absorbed_par"][1] for lai in (5, 0))
    assert bare == pytest.approx(lit(cohorts[1:], 1, 0.7, 900, 300)["absorbed_par"].item())
    assert bare > 3 * leafy


def test_a_run_split_in_daylight_is_the_same():
    forcing, site = weather(first_day=180, days=2), forest(("dbf", 35, 0.03), ("enf", 6, 0.05))
    straight = ent.Model(site, schemes=ACTS).run(forcing).isel(time=slice(11, None))
    model = ent.Model(site, schemes=ACTS)
    model.run(forcing.isel(time=slice(11)))
    assert_same_bits(model.run(forcing.isel(time=slice(11, None))), straight)
