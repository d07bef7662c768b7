"""Fire without feedback."""

from ent.plugin import Scheme, writes


class NoEffects(Scheme, process="fire_effects", name="none", every="day"):
    """Fire takes nothing from the land, as in iMAPLE, whatever it is reported to emit."""

    loss = writes("fire_carbon_loss")

    def prepare(self) -> None:
        self.loss = 0.0
