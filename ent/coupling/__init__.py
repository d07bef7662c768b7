"""Running Ent inside another model."""

from ent.coupling.bmi import Bmi

__all__ = ["Bmi"]
