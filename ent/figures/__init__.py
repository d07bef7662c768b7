"""Figures of a stand. Each function returns a Matplotlib figure."""

from ent.figures.canopy import canopy_profile
from ent.figures.history import succession

__all__ = ["canopy_profile", "succession"]
