"""Snow on the ground."""

from ent.plugin import Process

PROCESS = Process(
    "snow",
    __doc__,
    owes=("snow_water", "snow_cover", "snow_depth", "water_to_soil"),
    default="degree_day",
    carries="energy",
)
