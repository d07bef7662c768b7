"""The shape of the fire schemes' parameter tables, and their source."""

from collections.abc import Callable

from ent.plugin import PFT

LI = "Li et al. 2012, with the values of CLM5"


def by_form(
    *, herb: float, shrub: float, needleleaf: float, evergreen: float, deciduous: float
) -> Callable[[PFT], float]:
    """A value for each growth form. The last two are broadleaf trees."""

    def value(pft: PFT) -> float:
        if pft.form != "tree":
            return shrub if pft.woody else herb
        if pft.leaf == "needle":
            return needleleaf
        return evergreen if pft.evergreen else deciduous

    return value
