"""Weather and observations: reading, checking, filling, estimating and generating them."""

from ent.forcing.estimates import complete
from ent.forcing.generator import generate_weather
from ent.forcing.normals import MonthlyNormals

__all__ = ["MonthlyNormals", "complete", "generate_weather"]
