"""Moist air, in kelvin and pascals. These serve NumPy arrays and xarray objects alike."""

from typing import Any

import numpy as np

FREEZING = 273.15  # K
_MASS_RATIO = 0.622  # of a water molecule to dry air
_STEFAN_BOLTZMANN = 5.670374e-8  # W m-2 K-4


def saturation_pressure(temperature: Any) -> Any:
    """Vapour pressure over liquid water (Bolton 1980): 2337 Pa at 20 °C."""
    celsius = temperature - FREEZING
    return 611.2 * np.exp(17.67 * celsius / (celsius + 243.5))


def specific_humidity(vapour: Any, pressure: Any) -> Any:
    """Specific humidity from vapour pressure and air pressure."""
    return _MASS_RATIO * vapour / (pressure - (1 - _MASS_RATIO) * vapour)


def vapour_pressure(humidity: Any, pressure: Any) -> Any:
    """Vapour pressure from specific humidity and air pressure."""
    return humidity * pressure / (_MASS_RATIO + (1 - _MASS_RATIO) * humidity)


def standard_pressure(elevation: Any) -> Any:
    """The pressure of the standard atmosphere at an elevation in metres."""
    return 101325.0 * (1 - 2.25577e-5 * elevation) ** 5.25588


def sky_longwave(temperature: Any, vapour: Any, cloud: Any) -> Any:
    """Downward longwave, W m-2: a clear sky (Prata 1996), and cloud as a black body."""
    water = 0.465 * vapour / temperature  # precipitable, cm
    clear = 1 - (1 + water) * np.exp(-np.sqrt(1.2 + 3 * water))
    return (cloud + (1 - cloud) * clear) * _STEFAN_BOLTZMANN * temperature**4
