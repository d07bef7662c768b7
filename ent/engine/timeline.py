"""The steps of one run, and the row of the forcing that each one reads."""

import numbers
from collections.abc import Iterator

import attrs
import numpy as np
from numpy.typing import NDArray

from ent.engine import calendar as dates
from ent.engine.calendar import DAY
from ent.errors import ConfigurationError, ForcingError, unknown

PERIODS = ("step", "day", "month", "year")
MOST_YEARS = 100_000
# Tower years often lack their last rows. A year this much short still counts as whole.
_TOLERATED_SHORTFALL = 10 * DAY


def checked_count(label: str, value: object, most: int) -> int:
    """Refuse anything but a whole number from 1 to ``most``."""
    if (
        isinstance(value, bool)
        or not isinstance(value, numbers.Integral)
        or not 1 <= int(value) <= most
    ):
        raise ConfigurationError(f"{label} must be a whole number from 1 to {most}, not {value!r}.")
    return int(value)


@attrs.frozen
class Timeline:
    """``stretches`` are runs of consecutive forcing rows, as (first row, number of steps)."""

    calendar: str
    start: int
    step_length: int
    utc_offset: int
    stretches: tuple[tuple[int, int], ...]

    @property
    def steps(self) -> int:
        """The number of steps."""
        return sum(length for _, length in self.stretches)

    def time(self, step: int) -> int:
        """When a step begins."""
        return self.start + step * self.step_length

    def _local_anniversaries(self, years: int) -> NDArray[np.int64]:
        local = dates.anniversaries(self.start + self.utc_offset, years, self.calendar)
        return (local - local[0]) // self.step_length

    @property
    def whole_years(self) -> int:
        """How many years of weather there are to cycle."""
        span = self.steps * self.step_length + _TOLERATED_SHORTFALL
        ends = self._local_anniversaries(span // (360 * DAY))[1:]
        return int(np.count_nonzero(ends * self.step_length <= span))

    def cycled(self, years: int) -> "Timeline":
        """Repeat the whole years of the forcing while the calendar goes on.

        Each year starts on the anniversary of the first step, so the seasons never drift. A year
        longer than its weather repeats the last days, and a shorter one leaves the last day out.
        """
        years = checked_count("years", years, MOST_YEARS)
        available = self.whole_years
        if not available:
            raise ForcingError(
                f"Cycling needs a year of weather, but the forcing has only "
                f"{self.steps * self.step_length / DAY:.0f} days."
            )
        starts = self._local_anniversaries(max(years, available)).tolist()
        steps_a_day, rows = DAY // self.step_length, self.steps
        stretches = []
        for year in range(years):
            first, stop = starts[year % available], min(starts[year % available + 1], rows)
            wanted = starts[year + 1] - starts[year]
            stretches.append((first, min(wanted, stop - first)))
            if (missing := wanted - (stop - first)) > 0:
                stretches.append((stop - -(-missing // steps_a_day) * steps_a_day, missing))
        return attrs.evolve(self, stretches=tuple(stretches))

    def rows(self, start: int, stop: int) -> Iterator[tuple[int, int]]:
        """The stretches that cover a range of steps."""
        step = 0
        for first, length in self.stretches:
            low, high = max(start, step), min(stop, step + length)
            if low < high:
                yield first + low - step, high - low
            step += length

    def first_steps(self, period: str, offset: int = 0) -> NDArray[np.int64]:
        """The steps that are the first of a day, month or year, on a clock ``offset`` from UTC.

        A step belongs to the period that holds its middle.
        """
        start, steps = self.start + offset, self.steps
        edges = dates.period_starts(
            period, start - self.step_length, start + steps * self.step_length, self.calendar
        )
        first = -((start + self.step_length // 2 - edges) // self.step_length)
        return first[(first >= 0) & (first < steps)]

    def interval_ends(self, every: str) -> NDArray[np.int64]:
        """The number of steps done at the end of each output interval, in local standard time."""
        if every not in PERIODS:
            raise ConfigurationError(unknown("output interval", every, PERIODS))
        if every == "step":
            return np.arange(1, self.steps + 1)
        first = self.first_steps(every, self.utc_offset)
        return np.append(first[first > 0], self.steps)
