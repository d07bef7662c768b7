"""Clapp-Hornberger curves from texture."""

import numpy as np

from ent.plugin import Scheme, parameter, reads, writes

_TOPSOIL_DEPTH = 0.3  # m


class Cosby(Scheme, process="soil_hydraulics", name="cosby"):
    """The regressions of Cosby et al. (1984), blended with hemic peat (Letts et al. 2000).

    With 40 % sand and 20 % clay, porosity is 0.4386, b is 6.09, the air-entry suction 0.227 m
    and the saturated conductivity 3.77e-6 m s-1.
    """

    field_suction = parameter(
        3.4, units="m", bounds=(0.5, 10), source="33 kPa", doc="suction at field capacity"
    )
    wilting_suction = parameter(
        150.0, units="m", bounds=(50, 500), source="1.5 MPa", doc="suction at the wilting point"
    )
    sand = reads("sand_fraction", per="soil_layer")
    clay = reads("clay_fraction", per="soil_layer")
    organic = reads("organic_fraction", per="soil_layer")
    thickness = reads("soil_thickness")
    porosity = writes("soil_porosity")
    exponent = writes("soil_retention_exponent")
    air_entry = writes("soil_air_entry_suction")
    conductivity = writes("soil_saturated_conductivity")
    field_capacity = writes("soil_field_capacity")
    wilting_point = writes("soil_wilting_point")
    topsoil_share = writes("topsoil_share")

    def prepare(self) -> None:
        def with_peat(mineral: np.ndarray, peat: float) -> np.ndarray:
            return mineral + self.organic * (peat - mineral)

        self.porosity = with_peat(0.489 - 0.126 * self.sand, 0.88)
        self.exponent = with_peat(2.91 + 15.9 * self.clay, 6.1)
        self.air_entry = with_peat(0.01 * 10 ** (1.88 - 1.31 * self.sand), 0.0102)
        self.conductivity = with_peat(7.0556e-6 * 10 ** (1.53 * self.sand - 0.884), 2.0e-6)
        self.field_capacity = self._water_at(self.field_suction)
        self.wilting_point = self._water_at(self.wilting_suction)
        bottoms = np.minimum(self.thickness.cumsum(axis=1), _TOPSOIL_DEPTH)
        self.topsoil_share = np.diff(bottoms, prepend=0.0) / bottoms[:, -1:]

    def _water_at(self, suction: np.ndarray) -> np.ndarray:
        return self.porosity * np.maximum(suction / self.air_entry, 1.0) ** (-1 / self.exponent)
