"""Rain and snow caught by the canopy."""

from ent.plugin import Process

PROCESS = Process(
    "interception",
    __doc__,
    owes=("canopy_water", "canopy_wet_fraction", "rain_throughfall", "snow_throughfall"),
    default="bucket",
)
