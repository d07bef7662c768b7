"""The look of the report's figures and numbers."""

import math
import re
from collections.abc import Sequence
from typing import Any

from matplotlib import colormaps
from matplotlib.colors import to_hex

# Okabe and Ito's colours, which readers with a colour deficiency can tell apart.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#7B3294", "#8C6D31")
OTHERS, REFERENCE, NO_DATA, LAND = "#B4BAC0", "#1B1F23", "#E4E7EA", "#D3D8DC"
DPI = 150
SETTINGS: dict[Any, Any] = {
    "text.parse_math": False,  # a name with dollar signs stays text
    "text.usetex": False,
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#8A9199",
    "axes.formatter.useoffset": False,
    "xtick.color": "#4A5158",
    "ytick.color": "#4A5158",
    "grid.color": "#ECEEF0",
    "legend.frameon": False,
}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def colours(names: Sequence[str]) -> dict[str, str]:
    """A colour for each model. Past the eighth, they are grey."""
    return {name: _COLOURS[i] if i < len(_COLOURS) else OTHERS for i, name in enumerate(names)}


def shade(score: float) -> str:
    """The background of a score: pale enough for black text, from red through yellow to blue."""
    return "transparent" if math.isnan(score) else to_hex(colormaps["RdYlBu"](0.18 + 0.66 * score))


def typeset(units: str) -> str:
    """``g m-2 d-1`` with raised powers."""
    return (
        "" if units == "1" else re.sub(r"(?<=[a-z])-?\d", lambda p: p[0].translate(_RAISED), units)
    )


def number(value: Any, digits: int = 3) -> str:
    """A cell of a table."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if math.isnan(value):
        return "–"
    is_whole = isinstance(value, int) or 10**digits <= abs(value) < 1e7
    text = f"{value:,.0f}" if is_whole else f"{value:#.{digits}g}".rstrip(".") if value else "0"
    return text.replace("-", "−")
