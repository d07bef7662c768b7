"""Which cohorts and patches to fuse, so that their number stays bounded."""

import itertools
import math

import numpy as np
from numpy.typing import NDArray

from ent.plugin import Cohort, Patch, Site, allometry, merge_cohorts, merge_patches
from ent_plugins._disturbance import wild_patches

# Patches are compared by the light that reaches these heights, in m.
_HEIGHTS = np.array([0.0, 2.0, 5.0, 10.0, 15.0, 20.0, 30.0])
_EXTINCTION = 0.5
_TINY = 1e-300


def _variance_lost(first_weight: float, second_weight: float, distance: float) -> float:
    """Ward's (1963) cost of a fusion. A small part goes first, and a large one stays distinct."""
    return first_weight * second_weight / (first_weight + second_weight + _TINY) * distance**2


def _light(patch: Patch) -> NDArray[np.float64]:
    above = np.zeros_like(_HEIGHTS)
    for cohort in patch.cohorts:
        above += cohort["full_leaf_area_index"] * (cohort.height > _HEIGHTS)
    return np.exp(-_EXTINCTION * above)


def fuse_patches(site: Site, most: int) -> None:
    """Fuse the patches whose light is most alike, until no more than ``most`` are wild."""
    while len(patches := wild_patches(site)) > most:
        pairs = itertools.combinations([(patch, _light(patch)) for patch in patches], 2)
        (kept, _), (absorbed, _) = min(
            pairs,
            key=lambda pair: _variance_lost(
                pair[0][0].area, pair[1][0].area, math.dist(pair[0][1], pair[1][1])
            ),
        )
        merge_patches(site, kept, absorbed)


def _size(cohort: Cohort) -> float:
    return math.log(max(cohort.dbh if cohort.pft.woody else cohort.height, _TINY))


def _fuse(patch: Patch, kept: Cohort, absorbed: Cohort) -> None:
    """The fused stem holds the mean wood of the two, as in ED, and so is above their mean."""
    pft, pair = kept.pft, (kept, absorbed)
    plants = sum(each.density for each in pair)
    wood = sum(each.density * each.dbh**pft.wood_exponent for each in pair)
    # Heights that were measured keep their departure from the allometry.
    excess = sum(each.density * (each.height - allometry.height(pft, each.dbh)) for each in pair)
    merge_cohorts(patch, kept, absorbed)
    if pft.woody and plants > 0:
        kept.dbh = (wood / plants) ** (1 / pft.wood_exponent)
        kept.height = allometry.height(pft, kept.dbh) + excess / plants


def fuse_cohorts(patch: Patch, most: int, tolerance: float) -> None:
    """Fuse cohorts of a type that are within ``tolerance`` in size, and more to keep to ``most``.

    Types are never mixed, so each keeps at least one cohort.
    """
    while True:
        ranked = sorted(
            (
                (each.pft.name, _size(each), each["full_leaf_area_index"], each)
                for each in patch.cohorts
            ),
            key=lambda entry: entry[:2],
        )
        crowded = len(ranked) > most
        candidates = [
            (_variance_lost(small[2], large[2], large[1] - small[1]), small[3], large[3])
            for small, large in itertools.pairwise(ranked)
            if small[3].pft == large[3].pft
            and (crowded or large[1] - small[1] <= math.log1p(tolerance))
        ]
        if not candidates:
            return
        _, smaller, larger = min(candidates, key=lambda entry: entry[0])
        _fuse(patch, larger, smaller)
