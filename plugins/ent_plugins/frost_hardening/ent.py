"""Frost hardening as Ent has it."""

from ent.plugin import parameter
from ent_plugins.frost_hardening.yibs import Yibs

_TABLE = "Kim et al. 2015, Table 2"


class Ent(Yibs, name="ent"):
    """Kim et al. (2015), Eqs. 10 and 11: the form of ``yibs``, but slower to recover.

    The factor is (S + 5.9 °C)/16.8 °C, so full capacity needs 10.9 °C, and half needs 2.5 °C.
    """

    slope = parameter(
        1 / 16.8,
        units="K-1",
        bounds=(0.02, 1),
        by="pft",
        source=_TABLE,
        doc="gain in capacity with S",
    )
    threshold = parameter(
        267.25,
        units="K",
        bounds=(255, 285),
        by="pft",
        source=_TABLE,
        doc="S at which capacity is gone",
    )
    smoothing = parameter(
        10 * 86400.0,
        units="s",
        bounds=(21600, 2.6e6),
        source="Ent in GISS ModelE (Kim et al. 2015)",
        doc="time constant of T10",
    )
