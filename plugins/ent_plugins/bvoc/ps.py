"""Isoprene from electron transport."""

from ent.plugin import parameter, reads
from ent_plugins._yibs import CODE, by_type
from ent_plugins.bvoc import _emission
from ent_plugins.bvoc._emitter import StoredMonoterpenes


class PhotosynthesisBased(StoredMonoterpenes, name="ps"):
    """E = ε Je (ci − Γ*)/(6 (4.67 ci + 9.33 Γ*)) (259/ci) exp(0.1 (T − 30 °C)) (Unger et al. 2013).

    Je is the light-limited rate of photosynthesis. A deciduous leaf at 25 °C with Je = 50.35 and
    ci = 282.6 emits 40.5 nmol m-2 s-1.
    """

    kernel = _emission.PhotosynthesisBased

    electron_share = parameter(
        by_type(0, 0.016, 0, 0.0552, 0.0607, 0.0147, 0.0271, 0, 0),
        bounds=(0, 0.3),
        source=CODE,
        doc="ε, the share of electrons that goes to isoprene",
    )
    most_warming = parameter(
        2.3,
        bounds=(1, 1000),
        by="pft",
        source="Pacifico et al. 2011",
        doc="limit of the temperature factor, met at 38 °C; YIBs has none",
    )
    light_limited = reads("leaf_light_limited_photosynthesis")
    internal_co2 = reads("leaf_internal_co2")
    compensation_point = reads("compensation_point")
