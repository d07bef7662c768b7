"""Soil temperature as measured."""

from ent.plugin import reads
from ent_plugins.soil_heat import _prescribed
from ent_plugins.soil_heat.damped import Damped


class Prescribed(Damped, name="prescribed"):
    """The forcing's ``soil_temperature``, for all layers or by ``soil_layer``.

    In a gap, and in layers that are NaN, ``damped`` carries on.
    """

    kernel = _prescribed.Prescribed

    measured = reads("measured_soil_temperature", gaps=True)
