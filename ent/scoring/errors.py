"""The error of scoring."""

from ent.errors import EntError


class ScoringError(EntError):
    """A model and a reference cannot be compared."""
