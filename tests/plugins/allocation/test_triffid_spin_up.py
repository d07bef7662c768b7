"""TRIFFID's jumps where a larger crown gains nothing."""

import numpy as np
import pandas as pd
import xarray as xr

import ent
from helpers import site


def dry_subarctic_weather(lat):
    """A year with a mean of -15 °C, summers of 15 °C and 200 mm of precipitation."""
    time = pd.date_range("2001-01-01T01:30", periods=2920, freq="3h")
    year = 2 * np.pi * np.arange(len(time)) / len(time)
    day = 2 * np.pi * (time.hour.values + 0.5) / 24
    declination, lat = -0.409 * np.cos(year + 0.19), np.radians(lat)
    sun = np.sin(lat) * np.sin(declination) - np.cos(lat) * np.cos(declination) * np.cos(day)
    celsius = -15 - 30 * np.cos(year - 0.33) - 4 * np.cos(day - 0.52)
    series = {
        "tas": celsius + 273.15,
        "rsds": 850 * np.maximum(sun, 0),
        "huss": 0.7 * 3.8e-3 * np.exp(17.5 * celsius / (celsius + 241)),
        "pr": (np.arange(len(time)) % 20 == 0) * 20 * 200 / 3.15e7,
    }
    forcing = xr.Dataset({name: ("time", each) for name, each in series.items()}, {"time": time})
    return forcing.assign(ps=1e5, sfcWind=3.0, co2=400.0)


def test_a_forest_at_its_limit_settles():
    model, forcing = ent.Model(site("DBF", lat=67), "yibs"), dry_subarctic_weather(67)
    assert model.spin_up(forcing)["years"] < 40
    result = model.run(forcing, ["gpp", "nbp"], every="year").mean()
    assert abs(result["nbp"]) < 0.01 * result["gpp"]
