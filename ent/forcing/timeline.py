"""Consecutive intervals of time, counted in seconds since 1970 in their own calendar."""

from typing import Any, Self

import attrs
import numpy as np
import numpy.typing as npt

from ent.forcing.dataset import DAY, HOUR, Floats, Integers

EPOCH = "seconds since 1970-01-01"
YEAR_LENGTHS = {"standard": 365.2425, "noleap": 365, "all_leap": 366, "360_day": 360}
_NANOSECOND_RANGE = 9e9  # seconds either side of 1970 that datetime64[ns] can hold


def to_dates(seconds: npt.ArrayLike, calendar: str) -> Any:
    """NumPy dates on the standard calendar, and cftime's on any other."""
    if calendar == "standard":
        return np.asarray(seconds).astype(np.int64).astype("datetime64[s]")
    import cftime

    return cftime.num2date(seconds, EPOCH, calendar)


def show_time(seconds: float, calendar: str = "standard") -> str:
    """A time for a message, such as ``2003-07-01 12:30``."""
    return str(to_dates(seconds, calendar)).replace("T", " ")[:-3]


def month_starts(months: Integers, calendar: str) -> Integers:
    """The seconds at which months begin, counting January 1970 as 0."""
    if calendar == "standard":
        return months.astype("datetime64[M]").astype("datetime64[s]").astype(np.int64)
    february = 29 if calendar == "all_leap" else 28
    lengths = [30] * 12 if calendar == "360_day" else [31, february, *[31, 30, 31, 30, 31] * 2]
    starts = np.cumsum([0, *lengths])
    return (months // 12 * starts[-1] + starts[months % 12]) * DAY


def month_of(seconds: Integers, calendar: str) -> Integers:
    """The month that each time is in, counting January 1970 as 0."""
    rough = (seconds // (YEAR_LENGTHS[calendar] * DAY / 12)).astype(np.int64)
    rough -= seconds < month_starts(rough, calendar)
    return rough + (seconds >= month_starts(rough + 1, calendar))


@attrs.frozen(eq=False)
class Timeline:
    """The intervals between ``edges``, which are in UTC. Messages use local standard time."""

    edges: Integers
    utc_offset: float = 0.0
    calendar: str = "standard"

    def __len__(self) -> int:
        return self.edges.size - 1

    @property
    def middles(self) -> Floats:
        return (self.edges[:-1] + self.edges[1:]) / 2

    @property
    def lengths(self) -> Integers:
        return np.diff(self.edges)

    @property
    def step(self) -> int:
        """The length of the first interval, which is that of all but months and years."""
        return int(self.edges[1] - self.edges[0])

    @property
    def span(self) -> int:
        return int(self.edges[-1] - self.edges[0])

    @property
    def year(self) -> float:
        """The length of a mean year in seconds."""
        return YEAR_LENGTHS[self.calendar] * DAY

    @property
    def years(self) -> Floats:
        """The middle of each interval as a fractional year."""
        return 1970 + self.middles / self.year

    def at_step(self, step: int) -> Self:
        """The same period in other steps, less any part of a step at its end."""
        return attrs.evolve(self, edges=np.arange(self.edges[0], self.edges[-1] + 1, step))

    def dates(self, seconds: npt.NDArray[Any]) -> Any:
        """Times within the period as dates for a dataset."""
        dates = to_dates(seconds, self.calendar)
        if self.calendar == "standard" and np.abs(self.edges).max() < _NANOSECOND_RANGE:
            return dates.astype("datetime64[ns]")
        return dates

    def show(self, index: int | np.integer) -> str:
        """When an interval begins, in local standard time."""
        return show_time(self.edges[index] + self.utc_offset * HOUR, self.calendar)
