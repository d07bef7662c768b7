"""The sun's path."""

from ent.plugin import Scheme, reads, state, writes
from ent_plugins.sun import _spencer


class Spencer(Scheme, process="sun", name="spencer"):
    """Declination, distance and the equation of time from Spencer's (1971) series, once a day.

    The zenith cosine is a mean over the step, so a step that holds sunrise is not dark.
    At 45° N the longest day has 15.43 h and a mean of 483.2 W m-2 above the atmosphere.
    """

    kernel = _spencer.Spencer

    latitude = reads("latitude")
    longitude = reads("longitude")
    cos_zenith = writes("cos_zenith")
    top_of_atmosphere = writes("shortwave_top_of_atmosphere")
    day_length = writes("day_length")
    # Through the day, cos(zenith) = level + cos_weight cos(time) + sin_weight sin(time).
    level = state(units="1")
    cos_weight = state(units="1")
    sin_weight = state(units="1")
    irradiance = state(units="W m-2")
