"""YIBs' seasons, under a ceiling that the site sets."""

from ent.plugin import parameter, reads, state
from ent_plugins.phenology import _site_limited
from ent_plugins.phenology.yibs import Yibs


class SiteLimited(Yibs, name="site_limited"):
    """The display of ``yibs`` times min(1, wetness/enough)^exponent × min(1, height/tall)^stunting.

    Leaf area across dry climates follows the water that there is to transpire (Grier & Running
    1977). Wetness is the long-term mean of precipitation over that of Makkink's (1957) potential
    evaporation. Peat counts as wet, and crops, which may be irrigated, have no ceiling.

    A forest's measured height stands for the soil and the history that the model cannot see.
    Without one, that factor is 1.
    """

    kernel = _site_limited.SiteLimited

    enough = parameter(1.0, bounds=(0.1, 2), by="pft", doc="wetness that sustains a full canopy")
    exponent = parameter(lambda pft: 0.0 if pft.crop else 1.0, bounds=(0, 2), doc="of the ceiling")
    memory = parameter(1500.0, units="day", bounds=(365, 1e4), doc="e-folding time of the means")
    tall = parameter(
        25.0, units="m", bounds=(5, 60), by="pft", doc="height of a forest with a full canopy"
    )
    stunting = parameter(
        lambda pft: 0.5 if pft.form == "tree" else 0.0,
        bounds=(0, 1.5),
        doc="exponent of the height",
    )

    measured_height = reads("measured_canopy_height")
    organic = reads("organic_fraction")
    shortwave = reads("shortwave_down_daily")
    precipitation = reads("precipitation_daily")
    supply = state(units="kg m-2 s-1", long_name="long-term mean precipitation")
    demand = state(units="kg m-2 s-1", long_name="long-term mean potential evaporation")
    days_seen = state(units="day")
