"""No frost hardening."""

from ent.plugin import Scheme, writes


class NoHardening(Scheme, process="frost_hardening", name="none"):
    """Capacity is the same all year."""

    factor = writes("frost_factor")

    def prepare(self) -> None:
        self.factor = 1.0
