"""Isoprene from the leaf's light and temperature."""

from ent.plugin import parameter, reads
from ent_plugins._yibs import by_type
from ent_plugins.bvoc import _emission
from ent_plugins.bvoc._emitter import StoredMonoterpenes


class Megan(StoredMonoterpenes, name="megan"):
    """E = E0 C_L C_T 370/CO2, with the functions of Guenther et al. (1993), as YIBs has it.

    C_L is 0.9996 at 1000 µmol m-2 s-1 of incident light, and C_T is 1.0027 at 303 K.
    """

    kernel = _emission.Megan

    isoprene_rate = parameter(
        by_type(0, 13.0, 0, 45.0, 49.5, 12.0, 22.1, 0, 0),
        units="nmol m-2 s-1",
        bounds=(0, 300),
        source="what `ps` gives at 30 °C, ci = 259 ppm and 900 µmol m-2 s-1 absorbed",
        doc="E0, per leaf area",
    )
    co2 = reads("co2")
    par = reads("leaf_absorbed_par")
