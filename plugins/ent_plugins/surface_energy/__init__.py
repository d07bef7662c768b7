"""How radiation is shared among evaporation, sensible heat and the ground."""

from ent.plugin import Process

PROCESS = Process(
    "surface_energy",
    __doc__,
    owes=(
        "transpiration",
        "canopy_evaporation",
        "soil_evaporation",
        "snow_sublimation",
        "latent_heat_flux",
        "sensible_heat_flux",
        "ground_heat_flux",
        "net_radiation",
        "albedo",
        "canopy_warming",
        "leaf_boundary_conductance",
        "aerodynamic_conductance",
    ),
    default="penman_monteith",
    carries="energy",
)
