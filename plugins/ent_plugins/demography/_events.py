"""Death, disturbance and birth, on a stand's objects. Each keeps the site's carbon."""

import math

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
from ent_plugins._disturbance import wild_patches

_LITTER = {
    "shed_leaf_carbon": ("labile", "foliage", "reproduction"),
    "shed_root_carbon": ("fine_root",),
    "shed_wood_carbon": ("sapwood", "heartwood", "coarse_root"),
}


def kill(patch: Patch, cohort: Cohort, share: float) -> None:
    """Turn a share of a cohort's plants into litter."""
    for litter, pools in _LITTER.items():
        patch[litter] += share * sum(cohort[f"{pool}_carbon"] for pool in pools)
    if share < 1:
        scale_cohort(cohort, 1 - share)
    else:
        patch.cohorts.remove(cohort)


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
