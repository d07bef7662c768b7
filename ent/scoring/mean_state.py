"""The mean state analysis of Collier et al. (2018, section 2.2)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from ent.scoring import metrics
from ent.scoring.errors import ScoringError
from ent.scoring.field import Field, ratio, weighted_mean
from ent.scoring.intervals import Floats, Indices, Intervals
from ent.scoring.options import Options
from ent.scoring.pairing import Pair
from ent.scoring.places import Grid, Overlay, compose
from ent.scoring.regions import Region
from ent.scoring.result import SCORE_WEIGHTS, USUAL_SCORES, Score, blend

_BLOCK_VALUES = 2**16  # small enough for the cache
_MAPPED = ["reference_mean", "model_mean", "bias", "rmse", "phase_shift", "reference_iav"]
_MAPPED += ["model_iav", "bias_score", "rmse_score", "phase_score", "iav_score"]


def curves(values: Floats, dim: str, along: Any, regions: list[str]) -> xr.Dataset:
    """(model and reference, ``dim``, region) as a dataset."""
    data = {"model": ((dim, "region"), values[0]), "reference": ((dim, "region"), values[1])}
    return xr.Dataset(data, {dim: along, "region": regions})


def composite(values: Floats, groups: Indices, count: int, lengths: Floats) -> Floats:
    """Means of (source, time, region) over the times in each group, such as each calendar month."""
    weights = ~np.isnan(values) * lengths[:, None]
    sums = np.zeros((2, count, len(values), values.shape[2]))
    np.add.at(sums[0], groups, np.moveaxis(np.nan_to_num(values) * weights, 1, 0))
    np.add.at(sums[1], groups, np.moveaxis(weights, 1, 0))
    return np.moveaxis(ratio(sums[0], sums[1]), 0, 1)


def as_maps(places: Overlay, values: Mapping[str, Floats]) -> xr.Dataset:
    """Values at each place as a dataset over ``lat`` and ``lon``, or over ``site``."""
    if places.edges is None or places.cells is None:
        sites = places.points
        where: dict[str, Any] = {"lat": ("site", sites.lat), "lon": ("site", sites.lon)}
        if sites.names:
            where["site_name"] = ("site", list(sites.names))
        return xr.Dataset({name: ("site", each) for name, each in values.items()}, where)
    lat, lon = places.edges
    data: dict[str, Any] = {}
    for name, each in values.items():
        grid = np.full((len(lat) - 1, len(lon) - 1), np.nan, dtype=np.float32)
        grid.flat[places.cells] = each
        data[name] = (("lat", "lon"), grid)
    centres = {"lat": (lat[1:] + lat[:-1]) / 2, "lon": (lon[1:] + lon[:-1]) / 2}
    return xr.Dataset(
        data | {"lat_edge": ("lat_break", lat), "lon_edge": ("lon_break", lon)}, centres
    )


def land_of(field: Field) -> xr.Dataset | None:
    """A map that is 1 where a grid's first values are valid."""
    if not isinstance(field.space, Grid):
        return None
    cells = compose(field.space, field.space)
    return as_maps(cells, {"land": np.where(np.isnan(field.read(0, 1)[0, cells.model]), np.nan, 1)})


def _sweep(
    pair: Pair, timing: metrics.Timing, inside: NDArray[np.bool_], rmse_basis: str
) -> tuple[dict[str, Floats], Floats]:
    """The errors at each place, and the series of each region's mean."""
    places, ours, theirs = pair.places, pair.model.load(), pair.reference.load()
    has_data = [~np.isnan(np.fmax.reduce(each, axis=0)) for each in (ours, theirs)]
    land = np.flatnonzero(has_data[0][places.model] & has_data[1][places.reference])
    found: dict[str, Floats] = {}
    sums = np.zeros((3, len(ours), inside.shape[1]))
    width = max(1, _BLOCK_VALUES // len(ours))
    for first in range(0, len(land), width):
        block = land[first : first + width]
        model = ours.take(places.model[block], axis=1).astype(float, copy=False)
        reference = theirs.take(places.reference[block], axis=1).astype(float, copy=False)
        for name, values in metrics.errors(model, reference, timing, rmse_basis).items():
            if name not in found:
                found[name] = np.full(len(places.areas), np.nan)
            found[name][block] = values
        valid, areas = ~np.isnan(model + reference), inside[block] * places.areas[block, None]
        sums += np.where(valid, [model, reference, valid], 0) @ areas
    if not sums[2].any():
        raise ScoringError(
            f"{pair.model.label} and {pair.reference.label} are never valid at the same time and"
            " place. Means need valid values for the share `coverage` of their interval."
        )
    return found, ratio(sums[:2], sums[2])


def _why_missing(name: str, timing: metrics.Timing, places: int) -> str:
    if name == "spatial_score":
        return "there is one place" if places < 2 else "the reference is the same everywhere"
    if not timing.has_series:
        return "the reference is zero" if name == "bias_score" else "there is one time interval"
    if name == "phase_score" and not timing.has_cycle:
        return "the data do not resolve all twelve months"
    if name == "iav_score":
        return "the reference's years are alike" if timing.has_years else "it needs two whole years"
    return "the reference does not vary in time"


def _scalars(
    found: Mapping[str, Floats], places: Overlay, inside: NDArray[np.bool_], mass_weighted: bool
) -> dict[str, float]:
    areas = places.areas * inside
    weights = areas * np.nan_to_num(np.abs(found["reference_mean"])) if mass_weighted else areas
    scalars = {
        name: weighted_mean(found[name], weights) if name in found else np.nan
        for name in USUAL_SCORES
    }
    sigma, correlation, scalars["spatial_score"] = metrics.taylor(
        found["model_mean"], found["reference_mean"], places.extents * inside
    )
    scalars["overall_score"] = np.nan
    for name in filter(found.__contains__, ("model_mean", "reference_mean", "bias", "rmse")):
        scalars[name] = weighted_mean(found[name], areas)
    if "phase_shift" in found:
        scalars["phase_shift"] = weighted_mean(np.abs(found["phase_shift"]), areas)
    count = int((inside & ~np.isnan(found["bias"])).sum())
    return scalars | {"spatial_sigma": sigma, "spatial_correlation": correlation, "places": count}


def analyse(
    score: Score,
    pair: Pair,
    regions: Mapping[str, Region],
    options: Options,
    left_out: Mapping[str, str],
    means: tuple[Floats, Floats] | None = None,
    bias_by_mean: bool = False,
) -> dict[str, Floats]:
    """Fill in a score, and return what was found at each place.

    ``left_out`` gives the reason for each score that is not wanted. ``means`` replace the model's
    and the reference's means over time at each place.
    """
    timing, places, time = metrics.Timing(pair.time), pair.places, pair.time
    inside = np.stack([region(places.points) for region in regions.values()], axis=1)
    found, series = _sweep(pair, timing, inside, options.rmse_basis)
    if means is not None:
        shared = ~np.isnan(found["model_mean"])
        found["model_mean"], found["reference_mean"] = np.where(shared, means, np.nan)
    found |= metrics.scores(found, options.alpha, bias_by_mean)
    for index, region in enumerate(regions):
        scalars = _scalars(found, places, inside[:, index], score.mass_weighted)
        scalars |= {name: np.nan for name in USUAL_SCORES if name in left_out}
        score.regions[region] = scalars | {"overall_score": blend(scalars, SCORE_WEIGHTS)}
    for name in USUAL_SCORES:
        if np.isnan(score[name]):
            score.skipped[name] = left_out.get(name) or _why_missing(
                name, timing, int(score["places"])
            )
    shown = [name for name in _MAPPED if name in found and name not in score.skipped]
    score.maps = as_maps(places, {name: found[name] for name in shown})
    if isinstance(time, Intervals):
        score.period = time.describe()
        if timing.has_series:
            score.series = curves(series, "year", time.years, list(regions))
        if timing.has_cycle:
            cycle = composite(series, timing.seasons, 12, timing.lengths)
            score.cycle = curves(cycle, "month", np.arange(1, 13), list(regions))
    return found
