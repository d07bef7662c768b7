"""Isoprene and monoterpenes that acclimate to the weather of the last ten days."""

from typing import Any

from ent.plugin import parameter, reads, state, trait
from ent_plugins._yibs import by_type
from ent_plugins.bvoc import _emission
from ent_plugins.bvoc._emitter import Emitter

_TABLE = "Guenther et al. 2012, Table 2"
_PHOTONS = "umol m-2 s-1"


def _memory(units: str, initial: float = 0.0) -> Any:
    return state(units=units, dims="cohort", initial=initial)


def _by_leaf(units: str) -> Any:
    return state(units=units, dims="leaf", basis="intensive")


class Megan21(Emitter, name="megan21"):
    """E = EF C_ce Σ LAI γ_P γ_T γ_A γ_SM γ_C: MEGAN 2.1 (Guenther et al. 2012).

    The factors are those of light, temperature, leaf age, drought and CO2, the last two for
    isoprene alone. In the standard conditions, a canopy with a leaf area index of 5 emits EF.
    Until a whole day has passed, the history is the standard one.
    """

    kernel = _emission.Megan21

    isoprene_factor = parameter(
        {
            **by_type(4000, 800, 200, 4000, 10000, 600, 7000, 1, 1),
            "deciduous_needleleaf": 1,
            "drought_broadleaf": 7000,
            "arctic_grass": 1600,
        },
        units="ug m-2 h-1",
        bounds=(0, 5e4),
        source=_TABLE,
        doc="EF of isoprene, per ground area",
    )
    monoterpene_factor = parameter(
        {
            **by_type(670, 12.5, 12.5, 1120, 990, 1450, 1300, 12.5, 12.5),
            "deciduous_needleleaf": 1250,
            "drought_broadleaf": 1300,
        },
        units="ug m-2 h-1",
        bounds=(0, 2e4),
        source=_TABLE,
        doc="EF of all monoterpenes, per ground area",
    )
    light_dependence = parameter(
        0.5,
        bounds=(0, 1),
        by="pft",
        source="midway in the 0.2 to 0.8 of Guenther et al. 2012",
        doc="share of monoterpenes that is emitted as it is made",
    )
    evergreen = trait("evergreen")

    co2 = reads("co2")
    par = reads("leaf_absorbed_par")
    direct = reads("direct_par")
    diffuse = reads("diffuse_par")
    water_stress = reads("water_stress", optional=True)

    # Sums over the day so far, and the means of the last day and of about the last ten.
    seconds_today = _memory("s")
    days_seen = _memory("1")
    temperature_sum = _memory("K s")
    temperature_day = _memory("K", 297.0)
    temperature_ten_days = _memory("K", 297.0)
    light_sum = _memory("umol m-2")
    light_day = _memory(_PHOTONS)
    light_ten_days = _memory(_PHOTONS)
    earlier_leaf_area = state(units="m2 m-2", dims="cohort", basis="ground", initial=-1)
    # What follows from them, for the day: α, C_P, γ_A and the peak of γ_T over C_eo.
    light_efficiency = _by_leaf("m2 s umol-1")
    light_capacity = _by_leaf("1")
    isoprene_age = _memory("1", 1.0)
    monoterpene_age = _memory("1", 1.0)
    acclimation = _memory("1", 1.0)
