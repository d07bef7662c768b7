"""How one variable depends on another (Collier et al. 2018, section 2.3)."""

import numpy as np
import xarray as xr

from ent.scoring.errors import ScoringError
from ent.scoring.field import ratio
from ent.scoring.intervals import Floats

BINS = 25


def _edges(values: Floats) -> Floats:
    return np.histogram_bin_edges(values, BINS)


def relate(dependent: Floats, independent: Floats, weights: Floats, alpha: float = 1) -> xr.Dataset:
    """Response curves and joint distributions of (model and reference, place) arrays."""
    valid = ~np.isnan(dependent + independent).any(axis=0)
    if valid.sum() < 2:
        raise ScoringError("A relationship needs several places at which both variables are valid.")
    dependent, independent, weights = dependent[:, valid], independent[:, valid], weights[valid]
    across, up = _edges(independent), _edges(dependent)
    data: dict[str, tuple[tuple[str, ...], Floats]] = {}
    for name, u, v in zip(("model", "reference"), independent, dependent, strict=True):
        counts, sums, squares = (
            np.histogram(u, across, weights=weights * v**n)[0] for n in range(3)
        )
        response = ratio(sums, counts)  # Eqs. 32 and 33
        joint = np.histogram2d(v, u, (up, across), weights=weights)[0]  # Eqs. 36 and 37
        data[name] = (("u",), response)
        data[f"{name}_spread"] = (("u",), np.sqrt((ratio(squares, counts) - response**2).clip(0)))
        data[f"{name}_distribution"] = (("v", "u"), joint / joint.sum())
    ours, theirs = data["model"][1], data["reference"][1]
    both = ~np.isnan(ours + theirs)
    error = np.sqrt(ratio(((ours - theirs)[both] ** 2).sum(), (theirs[both] ** 2).sum()))  # Eq. 34
    roots = np.sqrt(data["model_distribution"][1]) - np.sqrt(data["reference_distribution"][1])
    return xr.Dataset(
        data,
        {"u": (across[1:] + across[:-1]) / 2, "v": (up[1:] + up[:-1]) / 2},
        {
            "response_score": float(np.exp(-alpha * error)),  # Eq. 35
            "hellinger_distance": float(np.sqrt((roots**2).sum() / 2)),
        },
    )
