"""The stands and the weather that the conformance test puts a scheme through."""

import functools

import numpy as np
import xarray as xr

from ent.ecosystem.catalogue import BUILT_IN
from ent.ecosystem.cohort import Cohort
from ent.ecosystem.patch import Patch
from ent.ecosystem.site import Site
from ent.forcing import air, generate_weather

LAT, LON = 45.0, 0.0
STEP = 3 * 3600
STEPS_A_DAY = 8

# Each spell's changes to summer weather.
SPELLS = {
    "deep frost": {"tas": 213.0, "relative_humidity": 0.7, "rlds": 90.0, "pr": 0.0},
    "blizzard": {"tas": 263.0, "relative_humidity": 1.0, "pr": 2e-3, "sfcWind": 35.0},
    "rain on snow": {"tas": 276.0, "relative_humidity": 1.0, "pr": 3e-3},
    "dry heat": {"tas": 326.0, "relative_humidity": 0.0, "rlds": 520.0, "pr": 0.0},
    "deluge": {"tas": 303.0, "relative_humidity": 1.0, "pr": 1e-2},
    "calm fog": {"tas": 273.15, "relative_humidity": 1.02, "sfcWind": 0.0, "rsds": 0.0},
    "thin air and glare": {"ps": 48_000.0, "rsds": 1100.0, "sfcWind": 0.0, "pr": 0.0},
    "glacial CO2": {"co2": 150.0},
    "hothouse CO2": {"co2": 3000.0},
}


def every_type() -> Site:
    """A patch of each plant type, one where trees, grass and a seedling mix, and bare ground."""
    mixed = [
        Cohort("dbf", dbh=35, density=0.02),
        Cohort("enf", dbh=12, density=0.05),
        Cohort("ebf", dbh=0.5, density=1e-4),
        Cohort("c3_grass", cover=0.3),
    ]
    stands = [*([Cohort(name)] for name in BUILT_IN), mixed, []]
    return Site(lat=LAT, lon=LON, patches=[Patch(1 / len(stands), each) for each in stands])


def small_stand(lat: float = LAT) -> Site:
    """A mixed wood, a meadow and bare ground."""
    wood = [Cohort("dbf", dbh=35, density=0.02), Cohort("enf", dbh=12, density=0.05)]
    patches = [Patch(0.6, wood), Patch(0.3, [Cohort("c4_grass")]), Patch(0.1)]
    return Site(lat=lat, lon=LON, patches=patches)


@functools.cache
def _two_years() -> xr.Dataset:
    return generate_weather(lat=LAT, lon=LON, years=2, step=STEP)


def days(first: int, count: int) -> xr.Dataset:
    """Temperate weather. Day 0 is the first of January."""
    return _two_years().isel(time=slice(first * STEPS_A_DAY, (first + count) * STEPS_A_DAY))


def hard_weather(days_a_spell: int = 2) -> xr.Dataset:
    """Each of ``SPELLS`` in turn, with no time to adjust between them."""
    weather = days(180, days_a_spell * len(SPELLS)).copy(deep=True)
    values = {name: weather[name].values for name in weather.data_vars}
    for spell, changes in zip(
        np.split(np.arange(weather.sizes["time"]), len(SPELLS)), SPELLS.values(), strict=True
    ):
        for name in changes.keys() & values.keys():
            values[name][spell] = changes[name]
        if "relative_humidity" in changes:
            vapour = changes["relative_humidity"] * air.saturation_pressure(values["tas"][spell])
            values["huss"][spell] = air.specific_humidity(vapour, values["ps"][spell])
    return weather
