"""Means over time, and observations on a model's intervals."""

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from ent.engine import calendar as dates
from ent.errors import ConfigurationError, ForcingError
from ent.plugin.registry import registry

Floats = NDArray[np.float64]

_LEAST_COVERAGE = 0.8  # of an interval, for its observed mean to count


def edges(dataset: xr.Dataset) -> NDArray[np.int64]:
    """Where a dataset's consecutive intervals begin and end, in seconds."""
    if "time_bounds" not in dataset.variables:
        raise ForcingError("Observations need `time_bounds`, as from ent.read_observations.")
    bounds, _ = dates.to_seconds(dataset["time_bounds"].values)
    return np.append(bounds[:, 0], bounds[-1, 1])


def check_same_calendar(observed: xr.Dataset, simulated: xr.Dataset) -> None:
    """Refuse to pair two series whose seconds count different days."""
    theirs, ours = (dates.to_seconds(each["time"].values[:1])[1] for each in (observed, simulated))
    if theirs != ours:
        raise ForcingError(f"The observations' calendar is {theirs}, but the forcing's is {ours}.")


def rebinned(values: Floats, source: NDArray[np.int64], target: NDArray[np.int64]) -> Floats:
    """The mean over each target interval of a series with no gaps, which is 0 outside itself."""
    total = np.append(0.0, np.cumsum(values * np.diff(source)))
    return np.diff(np.interp(target, source, total)) / np.diff(target)


def observed_means(observed: xr.Dataset, name: str, result: xr.Dataset) -> Floats:
    """An observed variable on a result's intervals, or NaN where too little of one was seen."""
    source, target, values = edges(observed), edges(result), observed[name].values
    coverage = rebinned(np.isfinite(values).astype(float), source, target)
    means = rebinned(np.nan_to_num(values), source, target)
    return means / np.where(coverage >= _LEAST_COVERAGE, coverage, np.nan)


def site_series(result: xr.Dataset, kept: set[str]) -> xr.DataArray:
    """The variables that have one value a site, over a dimension ``variable``.

    Amounts by patch, cohort or plant type are summed. If that leaves none, the rest are averaged
    over their layers or parts. ``kept`` are the dimensions that stay.
    """
    amounts = {
        name
        for each in registry().variables.values()
        if each.basis == "ground"
        for name in (each.name, each.cmip)
    }
    series, others = {}, {}
    for name, values in ((str(key), each) for key, each in result.data_vars.items()):
        inner = set(values.dims) - kept - {"time"}
        if name in amounts and inner <= {"patch", "cohort", "pft"} and inner:
            series[name] = values.sum(inner, min_count=1).reset_coords(drop=True)
        elif not inner and "time" in values.dims:
            series[name] = values.reset_coords(drop=True)
        elif "time" in values.dims:
            others[name] = values.mean(inner).reset_coords(drop=True)
    series = series or others
    if not series:
        raise ConfigurationError("There are no outputs. Name some, such as gpp, in [output].")
    stacked = xr.Dataset(series).to_dataarray("variable")
    units = [result[name].attrs.get("units", "1") for name in series]
    return stacked.assign_coords(
        variable=list(map(str, series)), variable_units=("variable", units)
    )


def time_mean(values: xr.DataArray, result: xr.Dataset) -> xr.DataArray:
    """The mean over a result's period, each interval by its length."""
    return values.weighted(xr.DataArray(np.diff(edges(result)), dims="time")).mean("time")
