"""Root finding for spin-up jumps."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def falling_root(function: Callable[[Array], Array], low: Array, high: Array) -> Array:
    """Where a falling function crosses 0, or the nearer limit, by bisection."""
    for _ in range(50):
        middle = (low + high) / 2
        above = function(middle) > 0
        low, high = np.where(above, middle, low), np.where(above, high, middle)
    return (low + high) / 2
