"""Taking steps a few at a time on a block that lasts, for callers that look between them."""

from collections.abc import Callable

import attrs
import numpy as np

from ent.engine import structure
from ent.engine.block import Block, Plan
from ent.engine.state import State


def open_block(
    plan: Plan, state: State, time: int, steps: int, kind: Callable[..., Block] = Block
) -> Block:
    """A block for up to ``steps`` steps from ``time``, on the plan's weather from its first row.

    It ends before the stand is next restructured, and records each step's outputs. Its own plan's
    timeline says how long it is. Blocks opened one after another give the bits of one run.
    """

    def lasting(count: int) -> Plan:
        timeline = attrs.evolve(plan.timeline, start=time, stretches=((0, count),))
        return attrs.evolve(plan, timeline=timeline, ends=np.arange(1, count + 1))

    events = structure.events(lasting(steps))
    steps = min((step for step in events if step), default=steps)
    plan = lasting(steps)
    if state.moment is not None:
        state = structure.restructured(plan, state, 0, events.get(0, []))
    return kind(plan, state, 0, steps)
