"""Leaf area as measured."""

import math

from ent.plugin import reads, state
from ent_plugins.phenology import _prescribed
from ent_plugins.phenology.yibs import Yibs


class Prescribed(Yibs, name="prescribed"):
    """The display that gives the forcing's ``lai``, read at 00:00 UTC.

    Cohorts share the site's leaf area in proportion to their full leaf area. A cohort that has
    its own ``monthly_leaf_area_index`` follows that instead; where all do, set ``lai`` to NaN.
    In a gap, ``yibs`` takes over.
    """

    kernel = _prescribed.Prescribed

    measured = reads("measured_leaf_area_index", gaps=True)
    full_leaf_area = reads("full_leaf_area_index", lagged=True)
    patch_area = reads("patch_area")
    monthly = state(
        "monthly_leaf_area_index",
        units="m2 m-2",
        dims=("cohort", "month"),
        basis="ground",
        bounds=(0, 20),
        initial=math.nan,
        long_name="given leaf area index at the middle of each month",
    )
