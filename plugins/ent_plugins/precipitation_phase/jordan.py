"""Rain or snow, by air temperature."""

from ent.plugin import Scheme, applies, reads, writes
from ent_plugins.precipitation_phase import _jordan


class Jordan(Scheme, process="precipitation_phase", name="jordan"):
    """The forcing's own snowfall, or else Jordan's (1991) share: all to 0.5 °C, none above 2.5."""

    kernel = _jordan.Jordan

    precipitation = applies("precipitation")
    temperature = reads("air_temperature")
    measured = reads("measured_snowfall", optional=True)
    rainfall = writes("rainfall")
    snowfall = writes("snowfall")
