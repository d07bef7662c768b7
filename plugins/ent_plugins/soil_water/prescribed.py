"""Soil water as measured."""

from ent.plugin import reads, writes
from ent_plugins.soil_water import _prescribed
from ent_plugins.soil_water.bucket import Bucket


class Prescribed(Bucket, name="prescribed"):
    """The forcing's ``soil_moisture``, for all layers or by ``soil_layer``, at most saturation.

    The water that this adds or removes is the flux ``imposed_water``. In a gap, and in layers
    that are NaN, ``bucket`` carries on.
    """

    kernel = _prescribed.Prescribed

    measured = reads("measured_soil_moisture", gaps=True)
    imposed = writes("imposed_water")
