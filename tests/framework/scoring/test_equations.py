"""Each equation of Collier et al. (2018), on cases that can be worked out by hand."""

import csv
from math import cos, exp, isnan, pi, radians, sin, sqrt

import numpy as np
import pytest
import xarray as xr
from pytest import approx  # noqa: PT013

from ent.scoring import ScoringError, score
from ent.scoring.relationships import relate
from scoring_cases import WAVE, dataset, grid

FIVE = ("bias_score", "rmse_score", "phase_score", "iav_score", "spatial_score")
YEARS = np.repeat([-1.0, 1.0], 12)
MEANS = np.array([[1.0, 2.0], [3.0, 6.0]])


def test_bias_is_scaled_by_the_references_spread_and_leaves_rmse_alone():
    found = score(dataset(WAVE + 5.5), dataset(WAVE + 5))
    assert found["bias_score"] == approx(exp(-0.5 / sqrt(0.5)))
    assert (found["bias"], found["rmse"], found["rmse_score"]) == approx((0.5, 0.5, 1))
    assert score(dataset(WAVE + 5.5), dataset(WAVE + 5), alpha=2)["bias_score"] == approx(
        exp(-sqrt(2))
    )


def test_rmse_score_of_a_larger_amplitude():
    assert score(dataset(1.3 * WAVE), dataset(WAVE))["rmse_score"] == approx(exp(-0.3))


@pytest.mark.parametrize(("months", "days"), [(2, 59), (-1, 31), (6, 181)])
def test_phase_score_wraps_around_the_year(months, days):
    found = score(dataset(np.roll(WAVE, months)), dataset(WAVE))
    assert found["phase_shift"] == days
    assert found["phase_score"] == approx((1 + cos(2 * pi * days / 365)) / 2)


@pytest.mark.parametrize("size", [0.6, 1.4])
def test_too_little_variability_costs_as_much_as_too_much(size):
    assert score(dataset(WAVE + size * YEARS), dataset(WAVE + YEARS))["iav_score"] == approx(
        exp(-0.4)
    )


def test_spatial_and_overall_scores():
    found = score(grid(2 * MEANS, WAVE + YEARS), grid(MEANS, WAVE + YEARS), mass_weighting=False)
    bias = np.exp(-MEANS / sqrt(1.5)).mean()
    assert found["spatial_score"] == approx(4 / 2.5**2)
    assert found["overall_score"] == approx((bias + 2 + 1 + 1 + 0.64) / 6)
    assert score(grid(-MEANS), grid(MEANS))["spatial_score"] == approx(0)


def test_gpp_is_weighted_by_mass_and_heat_is_not():
    each = np.exp(-MEANS / sqrt(0.5))
    assert score(grid(2 * MEANS), grid(MEANS))["bias_score"] == approx((each * MEANS).sum() / 12)
    heat = [grid(means, name="hfls", units="W m-2") for means in (2 * MEANS, MEANS)]
    assert score(*heat)["bias_score"] == approx(each.mean())


def test_data_against_itself_scores_one():
    values = np.random.default_rng(0).uniform(1, 5, (36, 2, 3))
    values[3, 0, 0] = values[:, 1, 1] = np.nan
    data = dataset(values, lat=[40, 50], lon=[0, 10, 20], calendar="standard")
    found = score(data, data)
    assert [found[name] for name in (*FIVE, "overall_score")] == approx([1] * 6, abs=1e-12)


def test_what_the_reference_cannot_support_is_missing_with_a_reason():
    found = score(grid(2 * MEANS), grid(MEANS, np.zeros(24)))
    assert all(isnan(found[name]) for name in FIVE[:4])
    assert found.skipped["bias_score"] == "the reference does not vary in time"
    assert found["overall_score"] == found["spatial_score"] == approx(0.64)
    assert found.to_dict()["bias_score"] is None
    assert "two whole years" in score(dataset(WAVE[:12]), dataset(WAVE[:12])).skipped["iav_score"]
    with pytest.raises(ScoringError, match="never valid"):
        score(grid(MEANS), grid(MEANS * np.nan))


def test_a_mean_map_is_scored_by_its_relative_error():
    still = grid(MEANS).mean("time", keep_attrs=True).drop_vars("time_bnds")
    found = score(grid(1.5 * MEANS), still)
    assert found["bias_score"] == approx(exp(-0.5))
    assert set(found.skipped) == {"rmse_score", "phase_score", "iav_score"}


def test_means_weigh_time_by_length_and_cut_intervals_at_the_ends():
    model = dataset([1, 2, 4], edges=[0, 40, 100, 400])
    assert score(model, dataset([9], edges=[10, 130]))["model_mean"] == approx(
        (30 + 120 + 120) / 120
    )


def test_areas_land_fraction_and_the_common_mask():
    where = {"lat": [15.0, 45.0], "lon": [15.0, 45.0]}
    model = grid([[1, 1], [3, 3]], name="cVeg", units="kg m-2", **where)
    model["sftlf"] = (("lat", "lon"), [[30, 100], [100, 100]], {"units": "%"})
    found = score(model, grid([[1, 1], [3, np.nan]], name="cVeg", units="kg m-2", **where))
    low, high = (6.371e6**2 * pi / 6 * band for band in (0.5, sin(radians(60)) - 0.5))
    assert found["model_total"] == approx((1.3 * low + 6 * high) / 1e12)
    assert found["model_shared_total"] == approx((1.3 * low + 3 * high) / 1e12)
    assert found["model_mean"] == approx((1.3 * low + 3 * high) / (1.3 * low + high))


def test_the_composite_grid_across_the_meridian():
    """Breaks at -10, 0, 10 meet breaks at 355, 365, 375: three strips, 5° wide."""
    model = grid([[1, 2], [1, 2]], lon=[-5.0, 5.0], lat=[5.0, -5.0])
    found = score(model, grid([[4, 8], [4, 8]], lon=[360.0, 10.0]))
    assert found["places"] == 6
    assert found["bias"] == approx((-3 - 2 - 6) / 3)


def test_regions():
    found = score(grid(2 * MEANS), grid(MEANS), regions={"up": [0, 10, 350, 30], "aust": None})
    assert found.regions["up"]["bias"] == approx(4.5)
    assert isnan(found.regions["aust"]["overall_score"])


def test_a_grid_is_sampled_at_sites():
    sites = dataset(WAVE[:, None] + [2, 2, 2], lat=[-3, 8, 70], lon=[12, 1, 1], sites=True)
    assert score(grid(MEANS), sites).maps["bias"].values == approx([0, 1])


def test_response_score_and_hellinger_distance():
    u = np.tile(np.arange(25.0), (2, 1))
    assert relate(u * [[1.2], [1]], u, np.ones(25)).attrs["response_score"] == approx(exp(-0.2))
    half = relate(np.array([[0.0, 1], [0, 0]]), np.array([[0.0, 1], [0, 1]]), np.ones(2))
    assert half.attrs["hellinger_distance"] == approx(sqrt(0.5))
    rain = grid(MEANS, name="pr", units="mm d-1")
    found = score(grid(1.2 * MEANS).assign(pr=rain["pr"]), grid(MEANS), relationships={"pr": rain})
    assert found["relationship_score"] == approx(exp(-0.2))


def _fluxes(**series):
    return xr.merge([dataset(v, name, "W m-2") for name, v in series.items()], compat="override")


def test_evaporative_fraction_is_a_masked_ratio_of_means():
    model = _fluxes(hfls=[10, 90, 50, 5], hfss=[30, 10, -5, 5])
    found = score(model, _fluxes(le=[50] * 4, sh=[50, 150, 50, 50]), "ef")
    assert (found["model_mean"], found["reference_mean"]) == approx((100 / 140, 100 / 300))
    assert found["rmse"] == approx(sqrt((0.25**2 + 0.65**2) / 2))


def test_albedo_ignores_the_dark():
    model = _fluxes(rsus=[4, 50, 30], rsds=[5, 100, 300])
    found = score(model, dataset([0.9, 0.4, 0.2], "albedo", "1"))
    assert (found["model_mean"], found["reference_mean"]) == approx((80 / 400, 0.3))


def test_accumulated_nbp():
    rates = np.array([1.0, 3, 2, 2])
    reference = dataset(rates, "nbp", "PgC yr-1", edges=360 * np.arange(1, 6)).drop_vars(
        ["lat", "lon"]
    )
    per_area = np.repeat(rates + 0.5, 12) * 1e12 / (4 * pi * 6.371e6**2)
    model = grid(
        np.zeros((2, 2)), per_area, name="nbp", units="kg m-2 yr-1", lat=[-45, 45], lon=[-90, 90]
    )
    found = score(model, reference)
    difference = exp(-0.287 * 0.5 / sqrt(0.5**2 + 0.8**2))
    assert (found["difference_score"], found["trajectory_score"]) == approx((difference, 1))
    assert found["overall_score"] == approx((difference + 1) / 2)
    within = score(model, reference, uncertainty=2 * 360 / 365.25, skip="trajectory")
    assert within["overall_score"] == approx(0.75, abs=1e-3)


BASINS = xr.Dataset(
    {"basin": (("lat", "lon"), [[0, 0], [1, -1]])}, {"lat": [-5, 5], "lon": [5, 15]}
)


def test_runoff_is_scored_on_yearly_means_over_basins():
    model = grid(MEANS, WAVE + 0.5 * YEARS, name="mrro", units="mm d-1")
    rivers = dataset(
        YEARS[:, None] + [3, 6], "runoff", "mm d-1", lat=[0, 0], lon=[0, 0], sites=True
    )
    found = score(model, rivers, basins=BASINS)
    assert found.maps["model_mean"].values == approx([1.5, 3])
    assert found["overall_score"] == approx((2 * exp(-0.5) + 0.64) / 3)


def test_water_storage_is_scored_as_anomalies():
    model = grid(100 * MEANS, 12 * (WAVE + YEARS), name="tws", units="kg m-2")
    found = score(model, grid(MEANS, WAVE + YEARS, name="twsa", units="cm"), basins=BASINS)
    assert (found["places"], found["bias"]) == approx((2, 0), abs=1e-9)
    assert found["overall_score"] == approx(exp(-0.2))


def test_scores_match_ilambs_own(data):
    folder = data / "grids" / "ref"
    files = folder / "model_gpp_CLASSIC_north_america.nc", folder / "gpp_GBAF_north_america.nc"
    with (folder / "ilamb_2.7.3_scores_CLASSIC_vs_GBAF.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    theirs = (
        "bias_score",
        "rmse_score",
        "seasonal_cycle_score",
        "iav_score",
        "sigma",
        "rmse_gC_m2_d",
    )
    assert len(rows) == 4
    for row in rows:
        weighting = None if row["mass_weighting"] == "True" else False
        found = score(*files, mass_weighting=weighting, rmse_basis=row["rmse_score_basis"])
        ours = [found[name] for name in (*FIVE[:4], "spatial_sigma", "rmse")]
        assert ours == approx([float(row[name]) for name in theirs], abs=5e-4)
        assert found["spatial_score"] == approx(0.8282, abs=1e-4)
