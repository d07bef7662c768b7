"""Crop seasons, given or estimated."""

from ent.plugin import Scheme, parameter, reads, state, trait, updates, writes
from ent_plugins._yibs import PAPER
from ent_plugins.crop_calendar import _climate


class Climate(Scheme, process="crop_calendar", name="climate", every="day"):
    """One crop a year, between the cohort's own dates or those that the climate suggests.

    Without dates, planting comes when the normal temperature rises through a threshold. Where it
    never falls below that, planting opens the wettest four months. Harvest follows a season's
    length later, or when the warmth ends. Leaves rise for 30 days and fall for the last 15.
    The harvest takes the reproductive pool off the site. A season of 45 days or less is no crop,
    and the cohort behaves as a grass.
    """

    kernel = _climate.Climate

    planting_temperature = parameter(
        lambda pft: 287.15 if pft.c4 else 281.15,
        units="K",
        bounds=(270, 300),
        source="typical of maize and spring wheat (Sacks et al. 2010)",
        doc="normal temperature at planting",
    )
    season_length = parameter(
        150.0,
        units="day",
        bounds=(46, 365),
        by="pft",
        source="typical of grain crops (Sacks et al. 2010)",
        doc="longest time from planting to harvest",
    )
    rise = parameter(
        30.0,
        units="day",
        bounds=(1, 150),
        by="pft",
        source=PAPER,
        doc="time from planting to full leaf",
    )
    fall = parameter(
        15.0,
        units="day",
        bounds=(1, 150),
        by="pft",
        source=PAPER,
        doc="time from full leaf to harvest",
    )
    is_crop = trait(lambda pft: pft.crop and not pft.woody)

    given_planting = reads("planting_day")
    given_harvest = reads("harvest_day")
    normal_temperature = reads("normal_temperature")
    normal_precipitation = reads("normal_precipitation")
    display = writes("crop_display")
    grain = updates("reproduction_carbon")
    harvest = writes("harvest")
    planting = state(
        "crop_planting_day",
        units="1",
        dims="cohort",
        basis="label",
        long_name="day of the year of planting",
    )
    length = state(
        "crop_season_length",
        units="day",
        dims="cohort",
        basis="label",
        long_name="time from planting to harvest",
    )
