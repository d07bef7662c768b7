"""What ``run`` and ``demo`` share: spin up, run, and sum up."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from ent.cli.console import print_table, progress_bar
from ent.engine import calendar as dates
from ent.engine.weather import read_timeline
from ent.errors import notice

if TYPE_CHECKING:
    from ent.model import Model

# Output name: heading, and the factor from kg m-2.
_SUMMARY = {
    "gpp": ("GPP", 1e3),
    "npp": ("NPP", 1e3),
    "rh": ("Rh", 1e3),
    "nee": ("NEE", 1e3),
    "nbp": ("NBP", 1e3),
    "pr": ("precip.", 1.0),
    "evspsbl": ("ET", 1.0),
    "mrro": ("runoff", 1.0),
}
_MOST_ROWS = 20


def simulate(model: "Model", forcing: xr.Dataset, spin_up: bool, **how: Any) -> xr.Dataset:
    """Spin up if that is wanted and possible, and run."""
    model.check(forcing, **how)
    if spin_up and not read_timeline(forcing).whole_years:
        notice(
            "Spin-up is skipped: it needs a year of weather. Soil carbon starts empty, so Rh and"
            " NEE mean little."
        )
    elif spin_up:
        with progress_bar("Spinning up") as progress:
            model.spin_up(forcing, progress=progress)
    with progress_bar("Running") as progress:
        return model.run(forcing, progress=progress, **how)


def print_summary(result: xr.Dataset) -> None:
    """Print each year's total fluxes, and how well the budgets closed."""
    bounds, calendar = dates.to_seconds(result["time_bounds"].values)
    middles = bounds.sum(axis=1) // 2 + round(result.attrs["utc_offset"] * 3600)
    starts = dates.period_starts("year", middles[0], middles[-1], calendar)
    year = np.searchsorted(starts, middles, side="right") - 1
    seconds = np.diff(bounds, axis=1)[:, 0]
    shown = {name: style for name, style in _SUMMARY.items() if name in result}
    totals = [
        np.bincount(
            year, np.nansum(result[name].values.reshape(len(year), -1), axis=1) * seconds * factor
        )
        for name, (_, factor) in shown.items()
    ]
    first_year = dates.date(starts[0], calendar).year
    rows: list[Sequence[str]] = [
        (str(first_year + index), f"{days:.0f}", *(f"{round(total[index])}" for total in totals))
        for index, days in enumerate(np.bincount(year, seconds) / dates.DAY)
    ]
    if len(rows) > _MOST_ROWS:
        rows[_MOST_ROWS // 2 : -_MOST_ROWS // 2] = [("...",)]
    print_table(
        ("year", "days", *(heading for heading, _ in shown.values())),
        rows,
        "Annual fluxes (g C m-2, and mm)",
        numbers=True,
    )
    residuals = [
        f"{key.partition('_')[0]} {value:.1e}"
        for key, value in result.attrs.items()
        if key.endswith("_budget_residual")
    ]
    if residuals:
        print(f"Budget residuals, as a share of throughput: {', '.join(residuals)}")
