"""What the Noah-MP schemes share."""

from typing import Any

from ent.plugin import writes

NOAH_MP = "Noah-MP (Niu et al. 2011)"


def heat_inflow(name: str, long_name: str, dims: str = "site") -> Any:
    """A flux of heat into the site. Enthalpy counts from liquid water at 0 °C."""
    return writes(
        name, long_name=long_name, units="W m-2", dims=dims, budget="energy", role="inflow"
    )
