"""Root profiles that are a power of depth."""

import numpy as np

from ent.plugin import Scheme, parameter, reads, writes
from ent_plugins._yibs import CODE, by_type


class PowerLaw(Scheme, process="roots", name="power_law"):
    """The share of roots above z metres is min(1, a z^b). The last layer takes the rest."""

    scale = parameter(
        by_type(0.8, 0.9, 0.9, 0.8, 0.25, 0.25, 1.1, 0.9, 0.9),
        bounds=(0.01, 10),
        source=CODE,
        doc="a, the share above 1 m",
    )
    exponent = parameter(
        by_type(0.4, 0.9, 0.9, 0.4, 2, 2, 0.4, 0.9, 0.9), bounds=(0.1, 4), source=CODE, doc="b"
    )
    thickness = reads("soil_thickness", per=("cohort", "soil_layer"))
    fraction = writes("root_fraction")

    def prepare(self) -> None:
        above = np.minimum(self.scale * self.thickness.cumsum(axis=1) ** self.exponent, 1.0)
        above[:, -1] = 1.0
        self.fraction = np.diff(above, prepend=0.0)
