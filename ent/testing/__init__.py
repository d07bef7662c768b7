"""For testing schemes."""

from ent.testing.conformance import Conformance
from ent.testing.rig import Rig

__all__ = ["Conformance", "Rig"]
