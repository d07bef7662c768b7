"""Wetland that spreads as the water table rises."""

from ent.plugin import Scheme, parameter, reads, state, writes
from ent_plugins.inundation import _kernels


class Topmodel(Scheme, process="inundation", name="topmodel", every="day"):
    """Low ground floods over F_max exp(−f z / 2) of the land (SIMTOP; Niu et al. 2005).

    z is the mean depth of the water table: the measured one, or else the soil water scheme's, or
    else the one in hydrostatic balance with the column's water. ``wetland_fraction`` is permanent
    wetland, and the rest of the site floods. With z = 2 m, 14 % of it does.
    """

    kernel = _kernels.Topmodel

    most_flooded = parameter(
        0.38,
        bounds=(0, 1),
        source="global mean of Noah-MP (Niu et al. 2011)",
        doc="F_max, the flooded share when the mean water table is at the surface",
    )
    decay = parameter(
        1.0,
        units="m-1",
        bounds=(0.1, 10),
        source="a site set-up of JULES",
        doc="f, the decay of transmissivity with depth",
    )
    given_fraction = reads("wetland_fraction")
    measured_depth = reads("measured_water_table_depth", optional=True)
    simulated_depth = reads("water_table_depth", optional=True)
    thickness = reads("soil_thickness")
    saturation = reads("soil_saturation")
    exponent = reads("soil_retention_exponent")
    air_entry = reads("soil_air_entry_suction")
    fraction = writes("inundated_fraction")
    depth = writes("wetland_water_table_depth")
    mean_depth = state(units="m", long_name="mean depth of the water table that sets the flooding")
