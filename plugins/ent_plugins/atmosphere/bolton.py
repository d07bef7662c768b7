"""Moist air from temperature, pressure and specific humidity."""

from ent.plugin import Scheme, reads, writes
from ent_plugins.atmosphere import _bolton


class Bolton(Scheme, process="atmosphere", name="bolton"):
    """The ideal gas law, and Bolton's (1980) saturation curve over water.

    Air that the forcing makes supersaturated is taken as saturated.
    """

    kernel = _bolton.Bolton

    temperature = reads("air_temperature")
    pressure = reads("air_pressure")
    humidity = reads("specific_humidity")
    vapor = writes("vapor_pressure")
    saturation = writes("saturation_vapor_pressure")
    slope = writes("saturation_slope")
    deficit = writes("vapor_pressure_deficit")
    density = writes("air_density")
    molar_density = writes("air_molar_density")
