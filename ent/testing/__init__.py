"""For testing schemes."""

from ent.testing.rig import Rig

__all__ = ["Rig"]
