"""Diffuse light from the clearness of the sky."""

from ent.plugin import Scheme, parameter, reads, writes
from ent_plugins.diffuse_light import _spitters


class Spitters(Scheme, process="diffuse_light", name="spitters"):
    """The measured diffuse share, or else that of Spitters et al. (1986) for hourly data.

    Light is all diffuse with the sun within 3° of the horizon, and none while it is down.
    """

    kernel = _spitters.Spitters

    photons_per_joule = parameter(
        2.09,
        units="umol J-1",
        bounds=(1.7, 2.5),
        source="46 % of shortwave is PAR, at 4.55 µmol J-1",
        doc="PAR per unit of shortwave",
    )
    added_diffuse = parameter(
        0.0, bounds=(-1, 1), doc="added to the diffuse share, for experiments"
    )
    shortwave = reads("shortwave_down")
    measured = reads("measured_diffuse_shortwave", optional=True)
    cos_zenith = reads("cos_zenith")
    top_of_atmosphere = reads("shortwave_top_of_atmosphere")
    diffuse_fraction = writes("diffuse_fraction")
    direct_par = writes("direct_par")
    diffuse_par = writes("diffuse_par")
