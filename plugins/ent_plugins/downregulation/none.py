"""No down-regulation."""

from ent.plugin import Scheme, writes


class NoDownregulation(Scheme, process="downregulation", name="none"):
    """Leaves keep all that CO2 gives them."""

    factor = writes("downregulation_factor")

    def prepare(self) -> None:
        self.factor = 1.0
