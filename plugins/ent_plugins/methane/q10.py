"""Methane as a share of decay."""

from ent.plugin import Scheme, parameter, reads, state, updates, writes
from ent_plugins.methane import _kernels

_FIT = "fitted to 12 FLUXNET-CH4 wetlands"


class Q10(Scheme, process="methane", name="q10"):
    """The wetland emits r Q10^((T − 15 °C) / 10) of the carbon that decays under water, at once.

    T is yesterday's mean over the top 30 cm, and the share under water is that of the same depth.
    """

    kernel = _kernels.Q10

    ratio = parameter(
        0.03, bounds=(0, 0.5), source=_FIT, doc="r, the share of decay emitted as methane at 15 °C"
    )
    q10 = parameter(
        4.0, bounds=(1, 10), source=_FIT, doc="of that share, beyond the response of decay itself"
    )
    wetland = reads("inundated_fraction")
    water_table = reads("wetland_water_table_depth")
    temperature = reads("topsoil_temperature_daily")
    respiration = updates("heterotrophic_respiration")
    emission = writes("methane_emission")
    carbon_emission = writes("methane_carbon_emission")
    share = state(units="1", long_name="share of decay that is emitted as methane")
