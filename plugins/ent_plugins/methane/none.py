"""No wetland methane."""

from ent.plugin import Scheme, writes


class NoMethane(Scheme, process="methane", name="none"):
    """All decay gives carbon dioxide."""

    emission = writes("methane_emission")

    def prepare(self) -> None:
        self.emission = 0.0
