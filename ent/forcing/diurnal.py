"""Daily weather becomes sub-daily, keeping each day's mean and total."""

from collections.abc import Mapping

import numpy as np

from ent.errors import ConfigurationError
from ent.forcing import air
from ent.forcing.dataset import DAY, DRIVERS, HOUR, Floats, Integers
from ent.forcing.sun import Sun

_WARMEST_PART_OF_DAYLIGHT = 0.67  # as in MetSim (Bennett et al. 2020)
_RAIN_RATE = 2.0 / HOUR  # kg m-2 s-1 in an event of ordinary size
_SHORTEST_EVENT, _LONGEST_EVENT = 3 * HOUR, 12 * HOUR
_GOLDEN_RATIO = (5**0.5 - 1) / 2
# The amplitude of the daily cycle, fitted to all days of 14 flux towers. See docs/forcing.md.
_RANGE_UNDER_CLOUD = 1.7  # K
_RANGE_PER_SHORTWAVE = 0.029  # K per W m-2 of daily mean


def check_step(step: float) -> int:
    """Refuse a step that cannot resolve a day."""
    if not isinstance(step, int | float | np.number) or not 60 <= step <= 6 * HOUR or DAY % step:
        raise ConfigurationError(
            f"step is {step!r}. Give it in seconds, from 60 to 21600, so that it divides a day."
        )
    return int(step)


def period_means(values: Floats, counts: Integers) -> Floats:
    """The mean of each run of ``counts`` values."""
    return np.add.reduceat(values, np.cumsum(counts) - counts) / counts


def smooth(means: Floats, counts: Integers, *, positive: bool = False) -> Floats:
    """Spread each mean over its ``counts`` parts along a smooth line that keeps the mean."""
    centres = np.cumsum(counts) - counts / 2
    parts = np.arange(counts.sum()) + 0.5
    values = np.zeros(parts.size)
    for _ in range(3):
        values += np.interp(parts, centres, means - period_means(values, counts))
    if positive:
        return rescale(np.maximum(values, 0), means, counts)
    return values + np.repeat(means - period_means(values, counts), counts)


def rescale(shape: Floats, means: Floats, counts: Integers) -> Floats:
    """Scale each run of ``shape`` to its mean. A run of zeros becomes level."""
    present = np.repeat(period_means(shape, counts), counts)
    share = np.divide(shape, present, out=np.ones_like(shape), where=present > 0)
    return share * np.repeat(means, counts)


def usual_range(shortwave: Floats) -> Floats:
    """A day's range of temperature, K, from its mean shortwave."""
    return _RANGE_UNDER_CLOUD + _RANGE_PER_SHORTWAVE * shortwave


def _warmth(sun: Sun) -> Floats:
    """0 at sunrise and 1 in the afternoon, joined by half cosines."""
    sunset = np.clip(sun.sunset, 0.25 * np.pi, 0.85 * np.pi)  # polar days keep a gentle shape
    rising = 2 * sunset * _WARMEST_PART_OF_DAYLIGHT
    since_dawn = (sun.hour_angle + sunset) % (2 * np.pi)
    phase = np.where(
        since_dawn < rising, since_dawn / rising, 1 + (since_dawn - rising) / (2 * np.pi - rising)
    )
    return (1 - np.cos(np.pi * phase)) / 2


def _level(ceiling: Floats, weights: Floats, target: Floats) -> Floats:
    """One level a day, cut off at ``ceiling``, whose weighted mean is ``target``."""
    level = target / weights.mean(axis=1)
    for _ in range(8):  # Newton's method, from below on a concave function
        short = target - (weights * np.minimum(level[:, None], ceiling)).mean(axis=1)
        slope = (weights * (level[:, None] < ceiling)).mean(axis=1)
        level += np.divide(short, slope, out=np.zeros_like(short), where=slope > 0)
    return np.minimum(np.maximum(level, 0)[:, None], ceiling).ravel()


def _humidity(daily: Mapping[str, Floats], tas: Floats, ps: Floats) -> Floats:
    """Moisture is level through the day, but for dew, and keeps the mean that was given."""
    days = daily["tas"].size
    saturation = air.saturation_pressure(tas).reshape(days, -1)
    equal = np.ones_like(saturation)
    if "vpd" in daily:
        # Keep some moisture where a deficit exceeds what the estimated day can hold.
        mean = saturation.mean(axis=1)
        vapour = _level(saturation, equal, np.maximum(mean - daily["vpd"], 0.01 * mean))
    elif "hurs" in daily:
        vapour = _level(saturation, 1 / saturation, daily["hurs"])
    else:
        ceiling = air.specific_humidity(saturation, ps.reshape(days, -1))
        return _level(ceiling, equal, daily["huss"])
    return air.specific_humidity(vapour, ps)


def rain_shape(rain: Floats, edges: Integers) -> Floats:
    """One event a day, longer for more rain, whose hour depends on the date alone."""
    first_day, step = int(edges[0] + DAY // 2) // DAY, int(edges[1] - edges[0])
    length = np.clip(rain * DAY / _RAIN_RATE, _SHORTEST_EVENT, _LONGEST_EVENT)
    length = np.clip(rain * DAY / (0.5 * DRIVERS["pr"].bounds[1]), length, DAY)
    start = (first_day + np.arange(rain.size)) * _GOLDEN_RATIO % 1 * (DAY - length)
    fallen = np.clip(np.arange(0, DAY + 1, step) - start[:, None], 0, length[:, None])
    return np.diff(fallen, axis=1).ravel()


def split_days(daily: Mapping[str, Floats], edges: Integers, sun: Sun) -> dict[str, Floats]:
    """Spread daily means over the steps between ``edges``.

    ``daily`` holds ``tas``, ``rsds``, ``pr``, ``ps``, and ``vpd``, ``hurs`` or ``huss``. It may
    hold ``tas_range``, and other drivers, of which the optional ones may have gaps.
    """
    days = daily["tas"].size
    counts = np.full(days, (edges.size - 1) // days)
    warmth = _warmth(sun)
    swing = np.nan_to_num(daily.get("tas_range", np.zeros(days)))
    swing = np.repeat(np.where(swing > 0, swing, usual_range(daily["rsds"])), counts)
    cycle = swing * (warmth - np.repeat(period_means(warmth, counts), counts))
    # Twilight and sensor offsets can exceed the sun's share of a polar day: that part is level.
    direct = np.minimum(daily["rsds"], period_means(sun.potential, counts))
    light = rescale(sun.potential, direct, counts) + np.repeat(daily["rsds"] - direct, counts)
    rain = rain_shape(daily["pr"], edges)
    steps = {"tas": smooth(daily["tas"], counts) + cycle, "ps": smooth(daily["ps"], counts)}
    steps["huss"] = _humidity(daily, steps["tas"], steps["ps"])
    shapes = {"rsds": light, "rsdsdiff": light, "pr": rain, "prsn": rain, "rlds": steps["tas"] ** 4}
    for name in DRIVERS:
        if name in daily and name in shapes:
            steps[name] = rescale(shapes[name], daily[name], counts)
        elif name in daily and name not in steps:
            steps[name] = np.repeat(daily[name], counts)
    return steps
