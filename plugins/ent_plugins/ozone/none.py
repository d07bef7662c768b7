"""No ozone."""

from ent.plugin import Scheme, writes


class NoOzone(Scheme, process="ozone", name="none"):
    """Leaves take up no ozone, and the forcing needs none."""

    damage = writes("ozone_damage")
    uptake = writes("ozone_uptake")
    dose = writes("ozone_dose")

    def prepare(self) -> None:
        self.damage = self.uptake = self.dose = 0.0
