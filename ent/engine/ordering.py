"""The order in which schemes run, from what they declare."""

import graphlib
import heapq
import itertools
from collections.abc import Callable, Iterable, Sequence

from ent.engine.vocabulary import Use
from ent.errors import PluginError
from ent.plugin.scheme import Scheme


def sort_schemes(
    schemes: Iterable[type[Scheme]], uses: Sequence[Use], parts: Callable[[str], Iterable[str]]
) -> tuple[type[Scheme], ...]:
    """A variable's writer, then its updaters, then its readers. Ties go by process name."""
    by_process = {scheme.process: scheme for scheme in schemes}
    changers: dict[str, list[Use]] = {}
    for use in uses:
        if use.access.changes:
            changers.setdefault(use.variable.name, []).append(use)

    # For each process, those that must run before it, and a variable that says so.
    before: dict[str, dict[str, str]] = {process: {} for process in by_process}
    for use in uses:
        intent = use.access.intent
        if intent not in ("read", "apply", "update") or use.access.lagged:
            continue
        for name in parts(use.variable.name):
            for other in changers.get(name, ()):
                both_update = intent == other.access.intent == "update"
                if other.scheme is not use.scheme and not both_update:
                    before[use.scheme.process][other.scheme.process] = name

    sorter = graphlib.TopologicalSorter(before)
    try:
        sorter.prepare()
    except graphlib.CycleError as error:
        links = "; ".join(
            f"{by_process[later].label()} needs {before[later][earlier]!r} from"
            f" {by_process[earlier].label()}"
            for earlier, later in itertools.pairwise(error.args[1])
        )
        raise PluginError(
            f"These schemes form a cycle: {links}. Read one of them with lagged=True."
        ) from None
    ready: list[str] = []
    order = []
    while sorter.is_active():
        for process in sorter.get_ready():
            heapq.heappush(ready, process)
        process = heapq.heappop(ready)
        order.append(by_process[process])
        sorter.done(process)
    return tuple(order)
