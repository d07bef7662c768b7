"""Fixed cover."""

from ent.plugin import Scheme, writes


class NoLandUse(Scheme, process="land_use", name="none", every="day"):
    """Patches keep their areas."""

    emission = writes("land_use_emission")

    def prepare(self) -> None:
        self.emission = 0.0
