"""No volatile organic compounds."""

from ent.plugin import Scheme, writes


class NoEmission(Scheme, process="bvoc", name="none"):
    """Leaves emit nothing."""

    isoprene = writes("isoprene_emission")
    monoterpenes = writes("monoterpene_emission")

    def prepare(self) -> None:
        self.isoprene = self.monoterpenes = 0.0
