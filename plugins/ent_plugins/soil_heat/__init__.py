"""Soil temperature and ice."""

from ent.plugin import Process

PROCESS = Process(
    "soil_heat",
    __doc__,
    owes=("soil_temperature", "topsoil_temperature", "soil_frozen_fraction"),
    default="damped",
    carries="energy",
)
