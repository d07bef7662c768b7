"""A quantity over time and space, read a block at a time so that large files fit in memory."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from ent.scoring.errors import ScoringError
from ent.scoring.intervals import Floats, Indices, Intervals
from ent.scoring.places import Sites, Space, same_places

_BLOCK_VALUES = 2**21
_MOST_DOUBLES = 2**24  # a larger field is held in single precision
_MOST_VALUES = 2**30


@attrs.frozen(eq=False)
class _Held:
    """Reads values that are in memory."""

    values: NDArray[Any]

    def __call__(self, start: int, stop: int) -> Floats:
        return np.asarray(self.values[start:stop], float)


@attrs.frozen(eq=False)
class Field:
    """Values that are constant over each interval and place, and NaN where they are missing.

    Attributes:
        label: The variable and its file, for messages.
        time: None for a field with no time, which has one row.
        read: Gives the rows from ``start`` to ``stop`` as (time, place). They must not be changed.
        utc_offset: Seconds by which the clock of the source's days is ahead of ``time``.
    """

    label: str
    units: str
    time: Intervals | None
    space: Space
    read: Callable[[int, int], Floats]
    utc_offset: float = 0.0

    def __len__(self) -> int:
        return 1 if self.time is None else len(self.time)

    def blocks(self, start: int, stop: int) -> Iterator[tuple[int, Floats]]:
        """The rows in blocks of a bounded size, each after the number of its first."""
        rows = max(1, _BLOCK_VALUES // self.space.size)
        for first in range(start, stop, rows):
            yield first, self.read(first, min(first + rows, stop))

    def load(self) -> NDArray[Any]:
        """All the values, which must not be changed."""
        if isinstance(self.read, _Held):
            return self.read.values
        size = len(self) * self.space.size
        if size > _MOST_VALUES:
            raise ScoringError(
                f"{self.label} has {size:,} values to compare, and the limit is {_MOST_VALUES:,}."
                " Score fewer years, or a coarser grid."
            )
        values = np.empty((len(self), self.space.size), "f8" if size <= _MOST_DOUBLES else "f4")
        for first, block in self.blocks(0, len(self)):
            values[first : first + len(block)] = block
        return values

    def in_memory(self) -> "Field":
        """The same field, read once."""
        return self.holding(self.load())

    def holding(self, values: NDArray[Any]) -> "Field":
        """Other values at the same times and places."""
        return attrs.evolve(self, read=_Held(values))

    def reduced(self, function: Callable[[Floats], Floats], space: Space) -> "Field":
        """On other places, whose rows ``function`` makes from rows of these."""

        def read(start: int, stop: int) -> Floats:
            return np.concatenate([function(block) for _, block in self.blocks(start, stop)])

        return attrs.evolve(self, space=space, read=read)

    def at(self, cells: Indices, sites: Sites) -> "Field":
        """The values in some cells, as those of sites."""
        return self.reduced(lambda block: block[:, cells], sites)

    def over(self, target: Intervals, coverage: float = 0.0) -> "Field":
        """Means over other intervals (Collier et al. 2018, Eqs. 1 to 3).

        A mean is missing unless valid values fill the share ``coverage`` of its interval.
        """
        assert self.time is not None
        sources, targets, lengths = self.time.overlaps(target)
        needed = coverage * target.lengths * (1 - 1e-9)
        if (
            np.array_equal(targets, np.arange(len(target)))
            and (np.diff(sources) == 1).all()
            and (lengths >= needed).all()
        ):
            skipped = int(sources[0])
            return attrs.evolve(
                self,
                time=target,
                read=lambda start, stop: self.read(start + skipped, stop + skipped),
            )

        def read(start: int, stop: int) -> Floats:
            sums, times = np.zeros((2, stop - start, self.space.size))
            low, high = np.searchsorted(targets, [start, stop])
            rows = (sources[low], sources[high - 1] + 1) if high > low else (0, 0)
            for first, block in self.blocks(*rows):
                pieces = slice(
                    *np.searchsorted(sources, [first, first + len(block)]).clip(low, high)
                )
                values = block[sources[pieces] - first]
                valid = ~np.isnan(values)
                weights = valid * lengths[pieces, None]
                into, heads = np.unique(targets[pieces] - start, return_index=True)
                sums[into] += np.add.reduceat(np.where(valid, values, 0) * weights, heads)
                times[into] += np.add.reduceat(weights, heads)
            return ratio(sums, np.where(times >= needed[start:stop, None], times, 0))

        return attrs.evolve(self, time=target, read=read)

    def mean(self, period: Intervals | None = None) -> Floats:
        """The mean at each place over a period, or over the whole record."""
        if self.time is None:
            return self.read(0, 1)[0]
        span = self.time if period is None else period.in_calendar(self.time.calendar)
        return self.over(span.whole()).read(0, 1)[0]


def ratio(numerator: Any, denominator: Any) -> Floats:
    """A quotient that is NaN where the denominator is 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(denominator != 0, np.divide(numerator, denominator), np.nan)


def weighted_mean(values: Floats, weights: Floats) -> float:
    """The mean of the valid values (Collier et al. 2018, Eqs. 4 and 5), or NaN."""
    valid = ~np.isnan(values) & (weights > 0)
    return float(ratio((values[valid] * weights[valid]).sum(), weights[valid].sum()))


def combine(function: Callable[..., Floats], fields: Sequence[Field], units: str) -> Field:
    """A function of fields at the same places, over the intervals of the first."""
    first, aligned = fields[0], []
    for each in fields:
        if not same_places(first.space, each.space) or (first.time is None) != (each.time is None):
            raise ScoringError(
                f"{first.label} and {each.label} cannot be combined: their places or times differ."
            )
        if first.time is None or each.time is None:
            aligned.append(each)
        else:
            dated = attrs.evolve(each, time=each.time.in_calendar(first.time.calendar))
            aligned.append(dated.over(first.time, coverage=0.9))

    def read(start: int, stop: int) -> Floats:
        with np.errstate(all="ignore"):
            values = function(*(each.read(start, stop) for each in aligned))
        return np.where(np.isfinite(values), values, np.nan)

    return attrs.evolve(first, units=units, read=read)


def join(parts: Sequence[Field]) -> Field:
    """One field from files that follow each other in time, in the same units."""
    if len(parts) == 1:
        return parts[0]
    dated = [(each.time, each) for each in parts if each.time is not None]
    if len(dated) < len(parts) or not all(same_places(parts[0].space, p.space) for p in parts):
        raise ScoringError(f"{parts[0].label} is in several files, which are not one series.")
    dated.sort(key=lambda pair: pair[0].starts[0])
    calendar = dated[0][0].calendar
    if any(time.calendar != calendar for time, _ in dated):
        raise ScoringError(f"{parts[0].label} is in several files with different calendars.")
    try:
        time = Intervals.from_bounds(
            np.concatenate([time.starts for time, _ in dated]),
            np.concatenate([time.ends for time, _ in dated]),
            calendar,
        )
    except ValueError as error:
        raise ScoringError(f"{parts[0].label} is in several files, and {error}.") from None
    firsts = np.cumsum([0, *(len(each) for _, each in dated)]).tolist()

    def read(start: int, stop: int) -> Floats:
        return np.concatenate(
            [
                each.read(max(start - first, 0), min(stop - first, len(each)))
                for first, (_, each) in zip(firsts, dated, strict=False)
                if first < stop and first + len(each) > start
            ]
        )

    return attrs.evolve(parts[0], time=time, read=read)
