"""No water stress."""

from ent.plugin import Scheme, reads, writes


class NoStress(Scheme, process="water_stress", name="none"):
    """Soil water never closes stomata. Roots draw on layers by their share of the roots."""

    roots = reads("root_fraction")
    stress = writes("water_stress")
    uptake_share = writes("uptake_share")

    def prepare(self) -> None:
        self.stress = 1.0
        self.uptake_share = self.roots
