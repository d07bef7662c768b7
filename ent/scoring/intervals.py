"""Time as intervals of a calendar, and how two sets of them overlap."""

import re
from collections.abc import Mapping
from typing import Any, Self

import attrs
import cftime
import numpy as np
from numpy.typing import NDArray

from ent.scoring.errors import ScoringError

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

HOUR, DAY = 3600.0, 86400.0
YEAR = 365.25 * DAY
_EPOCH = "seconds since 1970-01-01"
_GREGORIAN = "proleptic_gregorian"
_SYNONYMS = {"gregorian": "standard", "365_day": "noleap", "366_day": "all_leap"}
_MOST_YEARS = 10_000


def _month_of(seconds: float, calendar: str) -> int:
    date = cftime.num2date(seconds, _EPOCH, calendar, has_year_zero=True)
    return int(date.year * 12 + date.month - 1)


def month_starts(months: Indices, calendar: str) -> Floats:
    """When each month begins, in seconds since 1970. January of the year 0 is month 0."""
    distinct, position = np.unique(months, return_inverse=True)
    dates = [
        cftime.datetime(month // 12, month % 12 + 1, 1, calendar=calendar, has_year_zero=True)
        for month in distinct.tolist()
    ]
    return np.asarray(cftime.date2num(dates, _EPOCH, calendar), dtype=float)[position]


def months_of(seconds: Floats, calendar: str) -> Indices:
    """The month that holds each moment."""
    months = np.arange(_month_of(seconds.min(), calendar), _month_of(seconds.max(), calendar) + 1)
    return months[np.searchsorted(month_starts(months, calendar), seconds, side="right") - 1]


def to_seconds(values: NDArray[Any], attributes: Mapping[Any, Any]) -> tuple[Floats, str]:
    """Dates, or numbers in CF units of time, as seconds since 1970 and their calendar."""
    if values.dtype.kind == "M":
        if np.isnat(values).any():
            raise ValueError("some times are missing")
        return np.rint((values - np.datetime64(0, "s")) / np.timedelta64(1, "s")), _GREGORIAN
    if values.dtype.kind == "O":
        calendar = values.flat[0].calendar
        return np.rint(cftime.date2num(values, _EPOCH, calendar)).astype(float), calendar
    units = str(attributes.get("units", ""))
    calendar = str(attributes.get("calendar", "standard")).lower()
    calendar = _SYNONYMS.get(calendar, calendar)
    if " since " not in units:
        raise ValueError(f"its units are {units!r}, not such as 'days since 1850-01-01'")
    if not np.isfinite(values).all():
        raise ValueError("some times are missing")
    counted = re.match(r"\s*(month|year)s? since\s+(\d+)(?:-(\d+))?", units)
    if counted:  # calendar months, as their writers mean, and not UDUNITS' twelfths of a year
        months = values * (12.0 if counted[1] == "year" else 1.0)
        months = months + int(counted[2]) * 12 + int(counted[3] or 1) - 1
        whole = np.floor(months + 1e-6).astype(np.intp)
        starts, ends = (month_starts(each.ravel(), calendar) for each in (whole, whole + 1))
        seconds = starts + (months - whole).ravel().clip(0) * (ends - starts)
        return np.rint(seconds).reshape(values.shape), calendar
    origin, later = cftime.num2date([0, 1000], units, calendar)
    scale = (later - origin).total_seconds() / 1000
    return np.rint(
        cftime.date2num(origin, _EPOCH, calendar) + values.astype(float) * scale
    ), calendar


@attrs.frozen(eq=False)
class Intervals:
    """Intervals in order, in seconds since 1970 of ``calendar``. There may be gaps between them."""

    starts: Floats
    ends: Floats
    calendar: str

    @classmethod
    def from_bounds(cls, starts: Floats, ends: Floats, calendar: str) -> Self:
        """Checked intervals. Raises ValueError if they overlap or run backwards."""
        lengths = ends - starts
        if (lengths <= 0).any() or (starts[1:] < ends[:-1] - 0.05 * lengths[1:]).any():
            raise ValueError("its intervals repeat, overlap or run backwards")
        if ends[-1] - starts[0] > _MOST_YEARS * YEAR:
            raise ValueError(f"it spans more than {_MOST_YEARS} years")
        return cls(np.append(starts[0], np.maximum(starts[1:], ends[:-1])), ends, calendar)

    @classmethod
    def around(cls, stamps: Floats, calendar: str) -> Self:
        """The year, month or day that holds each stamp. At other steps, a stamp is the middle."""
        step = float(np.median(np.diff(stamps)))
        if 27 * DAY <= step <= 32 * DAY or 359 * DAY <= step <= 367 * DAY:
            count = 12 if step > 32 * DAY else 1
            first = months_of(stamps, calendar) // count * count
            starts, ends = month_starts(first, calendar), month_starts(first + count, calendar)
        elif step == DAY:
            starts = stamps // DAY * DAY
            ends = starts + DAY
        else:
            between = (stamps[1:] + stamps[:-1]) / 2
            starts = np.maximum(stamps - step / 2, np.append(-np.inf, between))
            ends = np.minimum(stamps + step / 2, np.append(between, np.inf))
        return cls.from_bounds(starts, ends, calendar)

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, which: Any) -> "Intervals":
        return Intervals(self.starts[which], self.ends[which], self.calendar)

    @property
    def lengths(self) -> Floats:
        """Seconds in each interval."""
        return self.ends - self.starts

    @property
    def middles(self) -> Floats:
        """The middle of each interval."""
        return (self.starts + self.ends) / 2

    @property
    def step(self) -> float:
        """The usual length. The first and last may be partial, so they count only if alone."""
        lengths = self.lengths
        return float(np.median(lengths[1:-1]) if len(self) > 2 else lengths.max())

    @property
    def months(self) -> Indices:
        """The month of each middle, counted from January of the year 0."""
        return months_of(self.middles, self.calendar)

    @property
    def years(self) -> Floats:
        """Each middle as a year and its fraction, which means the same in any calendar."""
        january = self.months // 12 * 12
        first, last = (month_starts(each, self.calendar) for each in (january, january + 12))
        return january / 12 + (self.middles - first) / (last - first)

    def describe(self) -> str:
        """The first and last day."""
        days = cftime.num2date([self.starts[0], self.ends[-1] - 1], _EPOCH, self.calendar)
        return " to ".join(day.strftime("%Y-%m-%d") for day in days)

    def whole(self) -> "Intervals":
        """One interval from first to last."""
        return Intervals(self.starts[:1], self.ends[-1:], self.calendar)

    def shifted(self, seconds: float) -> "Intervals":
        """On a clock that is ahead by ``seconds``."""
        return Intervals(self.starts + seconds, self.ends + seconds, self.calendar)

    def periods(self, period: str) -> "Intervals":
        """Every whole ``day``, ``month`` or ``year`` that these intervals touch."""
        span = np.array([self.starts[0], self.ends[-1] - 1])
        if period == "day":
            edges = np.arange(span[0] // DAY, span[1] // DAY + 2) * DAY
        else:
            count = 12 if period == "year" else 1
            first, last = months_of(span, self.calendar) // count
            edges = month_starts(np.arange(first, last + 2) * count, self.calendar)
        return Intervals(edges[:-1], edges[1:], self.calendar)

    def clipped(self, start: float, end: float) -> "Intervals":
        """Cut to a period (Collier et al. 2018, Eq. 2). Intervals outside it become empty."""
        return Intervals(self.starts.clip(start, end), self.ends.clip(start, end), self.calendar)

    def in_calendar(self, calendar: str) -> "Intervals":
        """The same dates in another calendar. A day that it lacks becomes an empty interval."""
        if calendar == self.calendar:
            return self

        def same_date(seconds: Floats) -> Floats:
            months = months_of(seconds, self.calendar)
            into_month = seconds - month_starts(months, self.calendar)
            return np.minimum(
                month_starts(months, calendar) + into_month, month_starts(months + 1, calendar)
            )

        starts, ends = same_date(self.starts), same_date(self.ends)
        # The 28th of February must not stretch over a 29th that its calendar lacks.
        ends = np.where(self.lengths <= DAY, np.minimum(ends, starts + self.lengths), ends)
        return Intervals(starts, ends, calendar)

    def overlaps(self, other: "Intervals") -> tuple[Indices, Indices, Floats]:
        """Each piece of time that is in both: its interval here, its interval there, its length."""
        edges = np.unique(np.concatenate([self.starts, self.ends, other.starts, other.ends]))
        middles = (edges[1:] + edges[:-1]) / 2
        here, there = (np.searchsorted(each.starts, middles) - 1 for each in (self, other))
        both = (
            (here >= 0) & (there >= 0) & (middles < self.ends[here]) & (middles < other.ends[there])
        )
        return here[both], there[both], np.diff(edges)[both]


def common_intervals(
    model: Intervals, reference: Intervals, first_year: int | None, last_year: int | None
) -> Intervals:
    """The coarser intervals of the two, over the period that they share."""
    start = max(model.starts[0], reference.starts[0])
    end = min(model.ends[-1], reference.ends[-1])
    if first_year is not None:
        start = max(start, month_starts(np.array([first_year * 12]), reference.calendar)[0])
    if last_year is not None:
        end = min(end, month_starts(np.array([last_year * 12 + 12]), reference.calendar)[0])
    if end <= start:
        asked = "" if first_year is None and last_year is None else " in the years asked for"
        raise ScoringError(
            f"The model ({model.describe()}) and the reference ({reference.describe()}) have no"
            f" time in common{asked}."
        )
    coarser = model if model.step > 1.2 * reference.step else reference
    clipped = coarser.clipped(start, end)
    # The mean of a whole month says little about a few days of it.
    mostly_inside = clipped.lengths >= 0.5 * coarser.lengths
    return clipped[mostly_inside if mostly_inside.any() else clipped.lengths > 0]
