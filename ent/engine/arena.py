"""One block of memory for all of a batch's arrays, ordered so that the scheduler's work is flat."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

from ent.engine.assembly import Assembly
from ent.engine.layout import Indices
from ent.engine.operations import Sums
from ent.engine.state import State
from ent.variables.declaration import LEVELS, Variable

_CACHE_LINE = 8  # values


@attrs.frozen
class Terms:
    """``count`` weighted sums: term i adds ``weights[i] * memory[sources[i]]`` to ``rows[i]``."""

    count: int
    rows: Indices
    sources: Indices
    weights: NDArray[np.float64]

    @classmethod
    def add(cls, count: int, parts: Sequence["Terms"]) -> "Terms":
        """The sum, row by row, of several."""
        if not parts:
            return cls(count, np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0))
        return cls(
            count,
            np.concatenate([part.rows for part in parts]),
            np.concatenate([part.sources for part in parts]),
            np.concatenate([part.weights for part in parts]),
        )

    @classmethod
    def stack(cls, parts: Iterable["Terms"]) -> "Terms":
        """The rows of several, one after another."""
        shifted, count = [], 0
        for part in parts:
            shifted.append(cls(0, part.rows + count, part.sources, part.weights))
            count += part.count
        return cls.add(count, shifted)

    def compile(self, targets: Indices | None = None) -> Sums:
        """The form that the scheduler evaluates."""
        order = np.argsort(self.rows, kind="stable")
        starts = np.searchsorted(self.rows[order], np.arange(self.count + 1))
        return Sums(starts, self.sources[order], self.weights[order], targets)


class Arena:
    """In order: what is summed each step, the daily pulses, the rest, and two sets of sums.

    The sums, since the last budget check and since the last output row, mirror the first two
    parts at the offsets ``day_sums`` and ``output_sums``. All that may be NaN lies outside the
    range ``finite``.
    """

    def __init__(
        self,
        assembly: Assembly,
        state: State,
        recorded: Collection[str],
        extra: Mapping[str, Variable],
    ) -> None:
        self.assembly, self.layout = assembly, state.layout
        self.variables = {**assembly.variables, **extra}
        fluxes = {name for budget in assembly.budgets for name in assembly.parts(budget.net_inflow)}
        regions: list[list[str]] = [[], [], [], [], []]
        for name in self.variables:
            summed = name in recorded or name in fluxes
            if name in extra or assembly.may_be_missing(name):
                regions[0 if summed else 4].append(name)
            else:
                regions[(2 if name in assembly.pulses else 1) if summed else 3].append(name)

        by_dims = {
            dims: assembly.shape(dims, state.layout)
            for dims in {each.dims for each in self.variables.values()}
        }
        self.offsets: dict[str, int] = {}
        ends, size = [], 0
        for region in regions:
            for name in sorted(region, key=lambda name: "leaf" not in self.variables[name].dims):
                if "leaf" in self.variables[name].dims:
                    size += -size % _CACHE_LINE
                self.offsets[name] = size
                size += math.prod(by_dims[self.variables[name].dims])
            ends.append(size)
        self.summed, self.pulsed, self.finite = ends[1], ends[2] - ends[1], (ends[0], ends[3])
        self.day_sums = size + -size % _CACHE_LINE
        self.output_sums = self.day_sums + ends[2] + -ends[2] % _CACHE_LINE

        padded = np.zeros(self.output_sums + ends[2] + 2 * _CACHE_LINE)
        self.memory = padded[-padded.ctypes.data // padded.itemsize % _CACHE_LINE :]
        self.arrays = {}
        for name, variable in self.variables.items():
            shape, offset = by_dims[variable.dims], self.offsets[name]
            array = self.arrays[name] = self.memory[offset : offset + math.prod(shape)].reshape(
                shape
            )
            array[...] = (
                variable.initial if variable.driver or name in extra else state.arrays[name]
            )
        for site, notes in enumerate(state.notes):
            for name, value in notes.constants.items():
                self.arrays[name][site] = value
        self._maps: dict[tuple[tuple[str, ...], tuple[str, ...]], Terms] = {}

    def indices(self, names: Iterable[str]) -> Indices:
        """Where in memory each value of these arrays is."""
        ranges = [np.arange(self.arrays[name].size) + self.offsets[name] for name in names]
        return np.concatenate(ranges) if ranges else np.empty(0, np.intp)

    def terms(self, name: str, dims: tuple[str, ...] | None = None, shift: int = 0) -> Terms:
        """A variable or total over ``dims``, from its arrays or from their sums at ``shift``.

        Values repeat over finer dimensions and sum to coarser ones, patches by their area.
        """
        dims = dims or (self.variables.get(name) or self.assembly.variable(name)).dims
        parts = []
        for part, factor in self.assembly.parts(name).items():
            unit = self._map(self.variables[part].dims, dims)
            parts.append(
                Terms(
                    0, unit.rows, unit.sources + (self.offsets[part] + shift), unit.weights * factor
                )
            )
        return Terms.add(math.prod(self.assembly.shape(dims, self.layout)), parts)

    def area(self, level: str) -> NDArray[np.float64]:
        """The share of its site that each row's patch covers."""
        if level == "site":
            return np.ones(self.layout.sites)
        return self.arrays["patch_area"][self.layout.parents(level, "patch")]

    def _map(self, source: tuple[str, ...], target: tuple[str, ...]) -> Terms:
        if (source, target) not in self._maps:
            finer = max(source[0], target[0], key=LEVELS.index)
            source_inner, target_inner = (
                math.prod(self.assembly.shape(dims, self.layout)[1:]) for dims in (source, target)
            )
            inner = np.arange(max(source_inner, target_inner))
            weights = self.area(finer) if target[0] == "site" else np.ones(self.layout.count(finer))
            self._maps[source, target] = Terms(
                0,
                (
                    self.layout.parents(finer, target[0])[:, None] * target_inner
                    + inner % target_inner
                ).ravel(),
                (
                    self.layout.parents(finer, source[0])[:, None] * source_inner
                    + inner % source_inner
                ).ravel(),
                np.repeat(weights, len(inner)),
            )
        return self._maps[source, target]
