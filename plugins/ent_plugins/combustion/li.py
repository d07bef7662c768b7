"""Fixed combustion completeness."""

from ent.plugin import Scheme, parameter, writes
from ent_plugins._fire import LI, by_form


class Li(Scheme, process="combustion", name="li"):
    """A fire consumes a fixed share of each fuel, and no roots (Li et al. 2012)."""

    leaf = parameter(0.8, bounds=(0, 1), by="pft", source=LI, doc="of leaves and seed")
    stem = parameter(
        by_form(herb=0.8, shrub=0.35, needleleaf=0.3, evergreen=0.27, deciduous=0.27),
        bounds=(0, 1),
        source=LI,
        doc="of stems and reserves",
    )
    litter = parameter(0.5, bounds=(0, 1), per="site", source=LI, doc="of surface litter")
    debris = parameter(0.28, bounds=(0, 1), per="site", source=LI, doc="of woody debris")
    leaf_share = writes("leaf_combustion")
    stem_share = writes("stem_combustion")
    litter_share = writes("litter_combustion")
    debris_share = writes("debris_combustion")

    def prepare(self) -> None:
        self.leaf_share = self.leaf
        self.stem_share = self.stem
        self.litter_share = self.litter
        self.debris_share = self.debris
