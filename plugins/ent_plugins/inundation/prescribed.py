"""Wetland as it is given."""

from ent.plugin import Scheme, parameter, reads, writes
from ent_plugins.inundation import _kernels


class Prescribed(Scheme, process="inundation", name="prescribed", every="day"):
    """The wetland is ``wetland_fraction`` of the site, with the measured water table if any.

    The fraction is 1 at a site of IGBP class WET and 0 elsewhere, unless it is given.
    """

    kernel = _kernels.Prescribed

    usual_depth = parameter(
        0.0, units="m", bounds=(0, 5), doc="depth of the water table where none is measured"
    )
    given_fraction = reads("wetland_fraction")
    measured_depth = reads("measured_water_table_depth", optional=True)
    fraction = writes("inundated_fraction")
    depth = writes("wetland_water_table_depth")
