"""No fire."""

from ent.plugin import Scheme, writes


class NoFire(Scheme, process="fire", name="none"):
    """Nothing burns."""

    burn_rate = writes("burn_rate")

    def prepare(self) -> None:
        self.burn_rate = 0.0
