"""A column of wetland soil that makes, oxidises and vents methane."""

from typing import Any

from ent.plugin import PFT, Scheme, parameter, reads, state, updates, writes
from ent_plugins.methane import _kernels

_PAPER = "Yue et al. 2024"
_WALTER = "Walter & Heimann 2000"
_FIT = "fitted to 12 FLUXNET-CH4 wetlands"
_BY_LAYER = ("patch", "soil_layer")


def _aerenchyma(pft: PFT) -> float:
    return 0.1 if pft.woody else 1.0


def _rate(name: str, what: str, **more: Any) -> Any:
    return state(
        f"methane_{name}",
        units="kg m-2 s-1",
        dims="patch",
        basis="ground",
        long_name=f"methane {what}",
        **more,
    )


class Imaple(Scheme, process="methane", name="imaple"):
    """Production, oxidation, diffusion, bubbles and plants (Yue et al. 2024, Eqs. 33 to 42).

    Below the water table, r f_T f_pH of heterotrophic respiration is methane, spread as the roots
    are. f_T is 0.5996 at 15 °C and f_pH is 0.4742 at pH 5. Once a day an implicit step finds what
    leaves each layer, and those rates hold for the day. Oxidised methane rejoins respiration.
    """

    kernel = _kernels.Imaple

    ratio = parameter(
        0.1,
        bounds=(0, 0.5),
        source="Wania et al. 2010",
        doc="r, the share of decay that is methane at best",
    )
    production_q10 = parameter(3.0, bounds=(1.6, 10), source=_PAPER, doc="Q10 of f_T at 25 °C")
    oxidation_capacity = parameter(
        45.0, units="umol L-1 h-1", bounds=(0, 500), source=_WALTER, doc="V_max at 12 °C"
    )
    oxidation_q10 = parameter(1.9, bounds=(1, 5), source=_PAPER, doc="of V_max")
    half_saturation = parameter(
        5.0, units="umol L-1", bounds=(0.5, 100), source=_PAPER, doc="K of oxidation"
    )
    bubble_threshold = parameter(
        500.0, units="umol L-1", bounds=(10, 5000), source=_PAPER, doc="the excess bubbles out"
    )
    plant_conductance = parameter(
        0.03,
        units="m day-1",
        bounds=(0, 10),
        source=_FIT,
        doc="pore water that a unit of leaf area index clears of methane",
    )
    dormant_conductance = parameter(
        0.5, bounds=(0, 1), source=_FIT, doc="share of that which stems keep when leaves are down"
    )
    aerenchyma = parameter(
        _aerenchyma,
        bounds=(0, 2),
        source=_WALTER,
        doc="ability to conduct gas: 1 for herbs and 0.1 for woody plants",
    )
    root_oxidation = parameter(
        0.5, bounds=(0, 1), by="pft", source=_PAPER, doc="share oxidised on entering the roots"
    )

    wetland = reads("inundated_fraction")
    water_table = reads("wetland_water_table_depth")
    ph = reads("soil_ph")
    given_air_methane = reads("air_methane", optional=True)
    air_molar_density = reads("air_molar_density")
    temperature = reads("soil_temperature_daily")
    frozen = reads("soil_frozen_fraction")
    thickness = reads("soil_thickness")
    porosity = reads("soil_porosity")
    field_capacity = reads("soil_field_capacity")
    topsoil_share = reads("topsoil_share")
    sand = reads("sand_fraction")
    clay = reads("clay_fraction")
    cover = reads("cover")
    leaf_area = reads("leaf_area_index")
    full_leaf_area = reads("full_leaf_area_index")
    roots = reads("root_fraction")
    respiration = updates("heterotrophic_respiration")
    emission = writes("methane_emission")
    carbon_emission = writes("methane_carbon_emission")

    stock = state(
        "soil_methane_carbon",
        units="kg m-2",
        dims=_BY_LAYER,
        long_name="carbon in the methane of the soil layer",
        bounds=(0, float("inf")),
        budget="carbon",
        role="store",
        part_of="soil_carbon",
    )
    production = _rate("production", "made in the soil")
    oxidation = _rate("oxidation", "oxidised in the soil and at roots")
    diffusion = _rate("diffusion", "emitted by diffusion")
    ebullition = _rate("ebullition", "emitted as bubbles")
    plant_transport = _rate("plant_transport", "emitted through plants")
    share = state(
        units="1", dims=_BY_LAYER, long_name="share of decay that is methane in the layer"
    )
    loss = state(
        units="kg m-2 s-1",
        dims=_BY_LAYER,
        basis="ground",
        long_name="net loss of methane carbon from the layer, production aside",
    )
    active = state(units="1", dims="patch", long_name="above 0 where there is wetland or methane")
