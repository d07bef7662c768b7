"""What demography and fire share: which patches are wild, and how a burn becomes a patch."""

from collections.abc import Callable

from ent.plugin import Cohort, Patch, Site, scale_cohort, split_patch

# A share of a patch that is too small to follow.
_NEGLIGIBLE = 1e-6


def is_farmed(patch: Patch) -> bool:
    """Whether people keep the patch as it is."""
    return any(cohort.pft.crop for cohort in patch.cohorts)


def wild_patches(site: Site) -> list[Patch]:
    """Those that demography acts on."""
    return [patch for patch in site.patches if not is_farmed(patch)]


def open_burn(site: Site, patch: Patch, survival: Callable[[Cohort], float]) -> Patch | None:
    """Make the burnt share a patch of its own, and put the plants that fire killed there.

    Fire has already thinned the whole patch evenly, to ``survival`` of each cohort. Return the new
    patch, if there is one.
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
        return burn
    return None
