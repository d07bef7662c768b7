"""Death, disturbance and birth, on a stand's objects. Each keeps the site's carbon."""

import math
from collections.abc import Callable

from ent.plugin import (
    PFT,
    Cohort,
    Patch,
    Site,
    allometry,
    merge_patches,
    scale_cohort,
    split_patch,
)

_LITTER = {
    "shed_leaf_carbon": ("labile", "foliage", "reproduction"),
    "shed_root_carbon": ("fine_root",),
    "shed_wood_carbon": ("sapwood", "heartwood", "coarse_root"),
}
# A share of a patch, or of its plants, that is too small to follow.
_NEGLIGIBLE = 1e-6


def is_farmed(patch: Patch) -> bool:
    """Whether people keep the patch as it is."""
    return any(cohort.pft.crop for cohort in patch.cohorts)


def wild_patches(site: Site) -> list[Patch]:
    """Those that demography acts on."""
    return [patch for patch in site.patches if not is_farmed(patch)]


def kill(patch: Patch, cohort: Cohort, share: float) -> None:
    """Turn a share of a cohort's plants into litter."""
    for litter, pools in _LITTER.items():
        patch[litter] += share * sum(cohort[f"{pool}_carbon"] for pool in pools)
    if share < 1:
        scale_cohort(cohort, 1 - share)
    else:
        patch.cohorts.remove(cohort)


def open_burn(site: Site, patch: Patch, survival: Callable[[Cohort], float]) -> None:
    """Make the burnt share a patch of its own, and put the plants that fire killed there.

    Fire has already thinned the whole patch evenly, to ``survival`` of each cohort.
    """
    burnt = patch["burnt_share"]
    patch["burnt_share"] = 0.0
    if burnt >= 1 - _NEGLIGIBLE:
        patch.age = 0.0
    elif burnt > _NEGLIGIBLE:
        burn = split_patch(site, patch, burnt)
        burn.age = 0.0
        for unburnt, scorched in zip(patch.cohorts, burn.cohorts, strict=True):
            restored = 1 / min(max(survival(unburnt), 1 - burnt), 1.0)
            scale_cohort(unburnt, restored)
            scale_cohort(scorched, max(1 - (1 - burnt) * restored, 0.0) / burnt)


def open_gap(site: Site, share: float, canopy_height: float, understorey_survival: float) -> None:
    """Fell the tall trees on a share of each patch that has any, as one new patch."""
    gaps = []
    for patch in wild_patches(site):
        if share > 0 and any(cohort.height > canopy_height for cohort in patch.cohorts):
            gap = split_patch(site, patch, share)
            gap.age = 0.0
            for cohort in list(gap.cohorts):
                kill(
                    gap, cohort, 1.0 if cohort.height > canopy_height else 1 - understorey_survival
                )
            gaps.append(gap)
    for gap in gaps[1:]:
        merge_patches(site, gaps[0], gap)


def recruit(pft: PFT, carbon: float, tree_height: float) -> Cohort:
    """As many young plants as ``carbon`` kg m-2 makes. Herbs come up at their full height."""
    height, dbh = pft.typical_height, 0.0
    if pft.woody:
        tallest = allometry.height(pft, math.inf)
        dbh = allometry.diameter(pft, min(tree_height, tallest / 4))
        height = allometry.height(pft, dbh)
    plant = allometry.pools(pft, dbh, height)
    density = carbon / math.fsum(plant.values())
    pools = {pool: density * mass for pool, mass in plant.items()}
    return Cohort(pft, dbh=dbh or None, height=height, density=density, pools=pools)
