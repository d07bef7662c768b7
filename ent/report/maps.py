"""Maps of means, errors and scores. The land in the data draws the coasts."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ent.report.style import LAND, NO_DATA, typeset

_TITLES = {
    "reference_mean": "Mean of the reference",
    "model_mean": "Mean of the model",
    "bias": "Bias",
    "bias_score": "Bias score",
    "rmse": "RMSE",
    "rmse_score": "RMSE score",
    "phase_shift": "Lag of the model's peak",
    "phase_score": "Phase score",
    "reference_iav": "Variability of the reference",
    "model_iav": "Variability of the model",
    "iav_score": "Variability score",
}
_WIDTH = 10.0  # inches


def _range(maps: xr.Dataset, names: list[str]) -> tuple[float, float]:
    values = np.concatenate([maps[name].values.ravel() for name in names if name in maps])
    valid = values[np.isfinite(values)]
    low, high = np.percentile(valid, [1, 99]) if valid.size else (0, 1)
    return float(low), float(high if high > low else low + (abs(low) or 1) * 0.1)


def _scale(maps: xr.Dataset, name: str) -> dict[str, Any]:
    """Colours. A model and its reference share a scale, and a signed field is centred on zero."""
    if name.endswith("_score"):
        return {"cmap": "RdYlBu", "vmin": 0, "vmax": 1}
    if name == "phase_shift":
        return {"cmap": "PuOr_r", "vmin": -183, "vmax": 183}
    kind = name.rpartition("_")[2]
    low, high = _range(maps, [f"model_{kind}", f"reference_{kind}"] if "_" in name else [name])
    if name == "bias" or low < -0.15 * abs(high):
        reach = max(-low, high)
        return {"cmap": "RdBu_r", "vmin": -reach, "vmax": reach}
    return {"cmap": "YlGnBu" if kind == "mean" else "YlOrBr", "vmin": low, "vmax": high}


def _extent(maps: xr.Dataset) -> tuple[float, float, float, float]:
    """West, east, south and north of the places that have values."""
    valid = np.isfinite(maps["bias"].values)
    if "site" in maps.dims:
        lon, lat = ((maps["lon"].values + 180) % 360 - 180)[valid], maps["lat"].values[valid]
        return lon.min() - 6, lon.max() + 6, lat.min() - 6, lat.max() + 6
    rows, columns = (np.flatnonzero(valid.any(axis=axis)) for axis in (1, 0))
    lon, lat = maps["lon_edge"].values, maps["lat_edge"].values
    return lon[columns[0]], lon[columns[-1] + 1], lat[rows[0]], lat[rows[-1] + 1]


def _degrees(positive: str, negative: str) -> FuncFormatter:
    def label(value: float, _: object) -> str:
        value = (value + 180) % 360 - 180
        return f"{abs(value):g}°{'' if value in (0, -180) else positive if value > 0 else negative}"

    return FuncFormatter(label)


def _draw(axes: Axes, maps: xr.Dataset, name: str, land: xr.Dataset | None) -> Any:
    scale, values = _scale(maps, name), maps[name].values
    axes.set_facecolor(NO_DATA if "site" not in maps.dims else "#F6F7F8")
    if "site" in maps.dims:
        if land is None:
            axes.grid(color="white", zorder=0)
        else:
            edges = land["lon_edge"].values, land["lat_edge"].values
            axes.pcolorfast(
                *edges, np.ma.masked_invalid(land["land"].values), cmap=ListedColormap([LAND])
            )
        lon = (maps["lon"].values + 180) % 360 - 180
        return axes.scatter(
            lon,
            maps["lat"].values,
            22,
            values,
            edgecolors="#4A5158",
            linewidths=0.4,
            zorder=2,
            **scale,
        )
    return axes.pcolorfast(
        maps["lon_edge"].values, maps["lat_edge"].values, np.ma.masked_invalid(values), **scale
    )


def draw_maps(maps: xr.Dataset, units: str, land: xr.Dataset | None) -> Figure | None:
    """A panel for each map of a score, if it has several places."""
    if np.isfinite(maps["bias"].values).sum() < 2:
        return None
    names = [name for name in _TITLES if name in maps]
    west, east, south, north = _extent(maps)
    stretch = 1 / max(np.cos(np.radians((south + north) / 2)), 0.5)
    shape = float(np.clip((north - south) * stretch / (east - west), 0.3, 1.2))
    columns = 2 if shape < 0.55 or len(names) == 4 else 4 if shape > 0.9 else 3
    rows, cell = -(-len(names) // columns), _WIDTH / columns
    width = cell - 1.15
    height = width * shape
    tall = rows * (height + 0.6)
    figure = Figure(figsize=(_WIDTH, tall))
    for index, name in enumerate(names):
        left, bottom = (
            index % columns * cell + 0.45,
            tall - (index // columns + 1) * (height + 0.6) + 0.3,
        )
        axes = figure.add_axes((left / _WIDTH, bottom / tall, width / _WIDTH, height / tall))
        side = figure.add_axes(
            ((left + width + 0.06) / _WIDTH, bottom / tall, 0.008, height / tall)
        )
        figure.colorbar(_draw(axes, maps, name, land), side).outline.set_visible(False)
        unit = (
            "" if name.endswith("_score") else "days" if name == "phase_shift" else typeset(units)
        )
        axes.set(
            title=_TITLES[name] + f", {unit}" * bool(unit), xlim=(west, east), ylim=(south, north)
        )
        for axis, letters in ((axes.xaxis, "EW"), (axes.yaxis, "NS")):
            axis.set_major_locator(MaxNLocator(8 - columns, steps=[1, 1.5, 2, 3, 6, 10]))
            axis.set_major_formatter(_degrees(*letters))
        axes.spines[:].set_visible(False)
        for each in (axes, side):
            each.tick_params(labelsize=7, length=2)
    return figure
