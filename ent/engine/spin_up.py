"""Bringing a state to equilibrium with a forcing, by cycling it and jumping between cycles."""

import math
import warnings

import attrs

from ent.engine.assembly import CYCLE_SUFFIXES
from ent.engine.block import Block, Plan
from ent.engine.diagnosis import not_finite
from ent.engine.runner import Outcome, Pace, Progress, in_blocks, run_sites
from ent.engine.state import State
from ent.engine.timeline import MOST_YEARS, checked_count
from ent.errors import EntWarning

YEARS = 30
# Each jump builds on the cycle before it, so even a long forcing needs several.
_FEWEST_CYCLES = 6
# A site that is still drifting gets up to this many times the cycles.
_PATIENCE = 5
# The net gain of carbon in a cycle, as a share of the uptake: what is aimed for, and promised.
_AIM, _PROMISE = 0.003, 0.01
_NEGLIGIBLE_CARBON = 1e-7  # kg m-2 a year


@attrs.frozen
class SiteSpinUp:
    """One site's end state, and the means of its last cycle in kg C m-2 a year."""

    state: State
    years: int
    net_gain: float
    uptake: float

    def drifts(self, tolerance: float) -> bool:
        """Whether it gains or loses more than this share of its uptake."""
        return abs(self.net_gain) > tolerance * self.uptake + _NEGLIGIBLE_CARBON


def _begin_cycle(plan: Plan, state: State, jump: bool) -> State:
    block = Block(plan, state)
    arena, assembly = block.arena, plan.assembly
    if jump:
        for name in assembly.cycle_means:
            arena.arrays[name + CYCLE_SUFFIXES["cycle_mean"]] /= plan.timeline.steps
        for bound in block.schemes:
            bound.call("equilibrate")
            changed = (
                use.variable.name for use in assembly.uses[bound.scheme] if use.access.changes
            )
            if bound.scheme.defines("equilibrate") and (
                error := not_finite(block, changed, f"Equilibrating {bound.scheme.label()}")
            ):
                raise error
    for name in assembly.cycle_means:
        arena.arrays[name + CYCLE_SUFFIXES["cycle_mean"]][...] = 0.0
    for name in assembly.cycle_starts:
        arena.arrays[name + CYCLE_SUFFIXES["cycle_start"]].flat[:] = (
            arena.terms(name).compile().of(arena.memory)
        )
    return block.state()


def spin_up(
    plan: Plan, state: State, years: int | None, threads: int, progress: Progress | None
) -> list[SiteSpinUp]:
    """Cycle for about ``years``. By default a site that still drifts then goes on, alone."""
    if years is None and not plan.assembly.budgets:
        return [
            SiteSpinUp(state.select(site, site + 1), 0, 0.0, 0.0)
            for site in range(state.layout.sites)
        ]
    cycle_years = plan.timeline.whole_years
    plan = attrs.evolve(plan, timeline=plan.timeline.cycled(max(cycle_years, 1)), spinning_up=True)
    if years is None:
        cycles = max(math.ceil(YEARS / cycle_years), _FEWEST_CYCLES)
        most_cycles = cycles * _PATIENCE
    else:
        most_cycles = cycles = math.ceil(checked_count("years", years, MOST_YEARS) / cycle_years)
    carbon = [
        index for index, budget in enumerate(plan.assembly.budgets) if budget.name == "carbon"
    ]

    def cycle(plan: Plan, state: State, pace: Pace, number: int) -> Outcome:
        return run_sites(plan, _begin_cycle(plan, state, jump=number > 1), pace)

    def summary(outcome: Outcome, site: int, number: int) -> SiteSpinUp:
        net = outcome.net_inflow[carbon, site].sum() / cycle_years
        uptake = (outcome.throughput[carbon, site].sum() / cycle_years + net) / 2
        return SiteSpinUp(outcome.state.select(site, site + 1), number * cycle_years, net, uptake)

    def work(plan: Plan, state: State, pace: Pace) -> list[SiteSpinUp]:
        for number in range(1, cycles + 1):
            outcome = cycle(plan, state, pace, number)
            state = outcome.state
        results = []
        for site in range(state.layout.sites):
            alone = attrs.evolve(plan, weather=plan.weather.select(site, site + 1))
            result, number = summary(outcome, site, cycles), cycles
            while number < most_cycles and result.drifts(
                _AIM if number < 2 * cycles else _PROMISE / 2
            ):
                number += 1
                result = summary(cycle(alone, result.state, pace, number), 0, number)
            results.append(result)
        return results

    pace = Pace(cycles * plan.timeline.steps * state.layout.sites, progress)
    results = [site for block in in_blocks(work, plan, state, threads, pace) for site in block]
    drifting = [each for each in results if each.drifts(_PROMISE)]
    if drifting and years is None:
        first = drifting[0]
        warnings.warn(
            f"{len(drifting)} of {len(results)} sites did not reach equilibrium. After"
            f" {first.years} years {first.state.describe_site(0)} still gains"
            f" {first.net_gain * 1000:.3g} g C m-2 a year, of an uptake of"
            f" {first.uptake * 1000:.3g}.",
            EntWarning,
            stacklevel=3,
        )
    return results
