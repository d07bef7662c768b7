"""Series, cycles, Taylor diagrams and relationships."""

import calendar
from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, MultipleLocator

from ent.report.style import OTHERS, REFERENCE, typeset
from ent.scoring.intervals import Floats
from ent.scoring.outline import Curve

Lines = Sequence[tuple[str, Curve]]  # each one's colour and points
_SMOOTHED_ABOVE, _SMOOTHING_DAYS = 300, 7
_CORRELATIONS = np.array([0, 0.2, 0.4, 0.6, 0.8, 0.9, 0.95, 0.99])


def _date(year: float, _: object) -> str:
    months = round(year * 12)
    return f"{calendar.month_abbr[months % 12 + 1]} {months // 12}"


def _time_axis(axes: Axes, span: float) -> None:
    if span > 3.5:
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=True))
    elif span > 0.2:
        months = next(each for each in (1, 2, 3, 6, 12) if span * 12 / each < 6.5)
        axes.xaxis.set_major_locator(MultipleLocator(months / 12))
        axes.xaxis.set_major_formatter(FuncFormatter(_date))
    else:
        axes.xaxis.set_major_formatter(FuncFormatter(lambda year, _: f"{year % 1 * 365 + 1:.0f}"))
        axes.set_xlabel("Day of the year")


def _smoothed(values: Floats) -> Floats:
    window = np.ones(_SMOOTHING_DAYS)
    counts = np.convolve(~np.isnan(values), window, "same")
    sums = np.convolve(np.nan_to_num(values), window, "same")
    return np.where(counts > _SMOOTHING_DAYS / 2, sums / counts.clip(1), np.nan)


def _draw_lines(axes: Axes, along: str, lines: Lines) -> None:
    times = np.concatenate([x for _, (x, _) in lines])
    longest = max((x for _, (x, _) in lines), key=len)
    is_dense = (
        along == "year" and len(longest) > _SMOOTHED_ABOVE and np.median(np.diff(longest)) < 0.004
    )
    for colour, (x, y) in lines:
        order = {REFERENCE: 3, OTHERS: 1}.get(colour, 2)
        marker = "o" if len(x) <= 24 else "." if np.isnan(y).any() and not is_dense else None
        y = _smoothed(y) if is_dense and len(x) > _SMOOTHED_ABOVE else y
        axes.plot(x, y, color=colour, zorder=order, linewidth=1.1, marker=marker, markersize=2.5)
    axes.grid(axis="y")
    axes.margins(x=0.01)
    if along == "year":
        axes.set_title(f"Time series, {_SMOOTHING_DAYS}-day means" if is_dense else "Time series")
        _time_axis(axes, float(np.ptp(times)))
    elif along == "month":
        axes.set(title="Mean seasonal cycle", xlim=(0.5, 12.5))
        axes.set_xticks(range(1, 13), list("JFMAMJJASOND"))
    else:
        axes.set(title="Mean daily cycle, local time", xticks=range(0, 25, 6), xlim=(0, 24))


def curves(panels: Mapping[str, Lines], units: str) -> Figure:
    """Lines by ``year``, ``month`` and ``hour``, side by side."""
    figure = Figure(figsize=(10, 2.5))
    spacing = {"left": 0.07, "right": 0.975, "bottom": 0.17, "top": 0.89, "wspace": 0.17}
    widths = [2.4 if along == "year" else 1 for along in panels]
    row = figure.subplots(1, len(panels), squeeze=False, width_ratios=widths, gridspec_kw=spacing)[
        0
    ]
    for axes, (along, lines) in zip(row, panels.items(), strict=True):
        _draw_lines(axes, along, lines)
    row[0].set_ylabel(typeset(units))
    return figure


def taylor(points: Sequence[tuple[str, float, float]]) -> Figure:
    """Each model's colour, normalised standard deviation and correlation (Taylor 2001)."""
    is_half = any(correlation < 0 for _, _, correlation in points)
    ticks = np.concatenate([-_CORRELATIONS[:0:-1], _CORRELATIONS]) if is_half else _CORRELATIONS
    reach = max(1.5, 1.15 * max(sigma for _, sigma, _ in points))
    figure = Figure(figsize=(5.6 if is_half else 3.7, 3.6))
    axes = figure.add_axes(
        (0.1, -0.17, 0.8, 1.3) if is_half else (0.12, 0.14, 0.75, 0.77), polar=True
    )
    angles, radii = np.meshgrid(
        np.linspace(0, np.pi * (1 + is_half) / 2, 60), np.linspace(0, reach, 60)
    )
    errors = np.sqrt((1 + radii**2 - 2 * radii * np.cos(angles)).clip(0))
    arcs = axes.contour(
        angles, radii, errors, 5, colors=OTHERS, linewidths=0.6, linestyles="dashed"
    )
    axes.clabel(arcs, fontsize=7, colors="#6A737D")
    axes.plot(angles[0], np.ones(60), color=REFERENCE, linewidth=0.6)
    axes.plot(0, 1, "*", color=REFERENCE, markersize=11, clip_on=False, zorder=4)
    for colour, sigma, correlation in reversed(points):
        axes.plot(
            np.arccos(correlation),
            sigma,
            "o",
            color=colour,
            mec="white",
            markersize=8,
            clip_on=False,
            zorder=5,
        )
    axes.set_xticks(np.arccos(ticks), [f"{each:g}" for each in ticks])
    axes.set(xlim=(0, angles.max()), ylim=(0, reach))
    axes.yaxis.set_major_locator(MaxNLocator(5))
    figure.text(0.5, 0.02, "Standard deviation, as a share of the reference's", ha="center")
    figure.text(0.97, 0.9, "Correlation", ha="right")
    return figure


def relationship(related: xr.Dataset, title: str, units: str, colour: str) -> Figure:
    """The response curves, and the two joint distributions."""
    figure = Figure(figsize=(10, 2.9))
    spacing = {"left": 0.07, "right": 0.92, "bottom": 0.17, "top": 0.9, "wspace": 0.1}
    response, *joint = figure.subplots(1, 3, sharex=True, sharey=True, gridspec_kw=spacing)
    u, v = related["u"].values, related["v"].values
    for axes, name, ink in zip(joint, ("reference", "model"), (REFERENCE, colour), strict=True):
        mean, spread = related[name].values, related[f"{name}_spread"].values
        response.fill_between(u, mean - spread, mean + spread, color=ink, alpha=0.13, linewidth=0)
        response.plot(u, mean, "o-", color=ink, markersize=2.5, linewidth=1.1)
        shares = np.ma.masked_equal(related[f"{name}_distribution"].values, 0) * 100
        mesh = axes.pcolormesh(u, v, shares, norm=LogNorm(0.01, 10), cmap="YlGnBu")
        axes.set_title(f"Distribution in the {name}")
    bar = figure.colorbar(mesh, figure.add_axes((0.93, 0.17, 0.01, 0.73)), format="%g")
    bar.set_label("% of places", labelpad=0)
    response.set(title="Response, with one standard deviation", ylabel=f"{title}\n{typeset(units)}")
    joint[0].set_xlabel(f"{related.attrs['title']}  {typeset(related.attrs['units'])}")
    return figure
