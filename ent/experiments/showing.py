"""Which variables of a study to show, and in what units."""

import numpy as np
import xarray as xr

_MOST_PANELS = 6
_FIRST = ("gpp", "nee", "hfls", "hfss", "lai")
# Variables in kg m-2 s-1 are easier to read by the day.
_GRAMS_A_DAY = 1e3 * 86400


def readable(units: str) -> tuple[float, str]:
    """A factor, and the units that it gives."""
    return (_GRAMS_A_DAY, "g m-2 d-1") if units == "kg m-2 s-1" else (1.0, units)


def leading_variables(result: xr.Dataset) -> list[str]:
    """Those to show: what was observed or is usual, and else what differs most among members."""
    means = result["mean"].values.reshape(result.sizes["variable"], -1)
    spread = np.nan_to_num(np.fmax.reduce(means, axis=1) - np.fmin.reduce(means, axis=1))
    relative = spread / np.maximum(np.nan_to_num(np.fmax.reduce(np.abs(means), axis=1)), 1e-300)
    names = list(map(str, result["variable"].values))
    usual = [name for name in _FIRST if name in names and relative[names.index(name)]][:4]
    by_spread = [names[index] for index in np.argsort(-relative, kind="stable")]
    return list(dict.fromkeys([*usual, *by_spread]))[:_MOST_PANELS]
