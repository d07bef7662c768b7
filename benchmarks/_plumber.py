"""The two regressions that PLUMBER (Best et al. 2015) holds land models to.

Each tower's fluxes are predicted from its weather by a fit to the other towers.
"""

import warnings

import numpy as np
import pandas as pd
from _towers import local_table
from scipy.cluster.vq import kmeans2, vq

CLUSTERS = 27
_CLUSTERED_HOURS = 20_000  # about this many, evenly spaced, place the clusters


def hourly_weather(forcing):
    """Shortwave, temperature and relative humidity, by the local start of the hour."""
    table = local_table(forcing)
    vapor = table["huss"] * table["ps"] / (0.622 + 0.378 * table["huss"])
    saturation = 611.2 * np.exp(17.67 * (table["tas"] - 273.15) / (table["tas"] - 29.65))
    return table[["rsds", "tas"]].assign(humidity=vapor / saturation).resample("h").mean()


def _linear(weather, flux, new_weather):
    def design(values):
        return np.column_stack([np.ones(len(values)), values])

    return design(new_weather) @ np.linalg.lstsq(design(weather), flux)[0]


def line(weather, flux, new_weather):
    """A line on shortwave."""
    return _linear(weather[:, 0], flux, new_weather[:, 0])


def clusters(weather, flux, new_weather):
    """A linear fit in each k-means cluster of the standardised weather."""
    mean, spread = weather.mean(axis=0), weather.std(axis=0)
    known, new = (weather - mean) / spread, (new_weather - mean) / spread
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "One of the clusters is empty")
        sample = known[:: len(known) // _CLUSTERED_HOURS | 1]  # an odd stride visits every hour
        centres, _ = kmeans2(sample, CLUSTERS, iter=30, minit="++", seed=0)
    known_cluster, new_cluster = vq(known, centres)[0], vq(new, centres)[0]
    predicted = np.empty(len(new))
    for cluster in range(CLUSTERS):
        inside, wanted = known_cluster == cluster, new_cluster == cluster
        predicted[wanted] = _linear(known[inside], flux[inside], new[wanted])
    return predicted


class Regressions:
    """Holds the hourly weather and fluxes of all towers."""

    def __init__(self, towers):
        self._weather = {tower.name: hourly_weather(tower.forcing()) for tower in towers}
        self._fluxes = {tower.name: tower.observed().resample("h").mean() for tower in towers}

    def predict(self, name, column):
        """Both predictions of one tower's hourly flux, by method."""
        known = pd.concat(
            self._weather[other].assign(flux=fluxes[column])
            for other, fluxes in self._fluxes.items()
            if other != name and column in fluxes
        ).dropna()
        flux, weather = known.pop("flux").to_numpy(), self._weather[name].dropna()
        return {
            method.__name__: pd.Series(
                method(known.to_numpy(), flux, weather.to_numpy()), weather.index
            )
            for method in (line, clusters)
        }
