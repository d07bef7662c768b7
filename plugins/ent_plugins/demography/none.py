"""No demography."""

from ent.plugin import Scheme


class NoDemography(Scheme, process="demography", name="none"):
    """The stand keeps the cohorts and patches that it was given."""
