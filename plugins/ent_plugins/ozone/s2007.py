"""Ozone damage with a sensitivity for each plant type."""

import numpy as np

from ent.plugin import parameter
from ent_plugins._yibs import PAPER, by_class
from ent_plugins.ozone._stomatal import StomatalFlux

_SOURCE = f"Sitch et al. 2007, as in {PAPER}, Table 1"
_PER_FLUX = "m2 s nmol-1"


class Sitch2007(StomatalFlux, name="s2007"):
    """F = a max(f − t, 0), solved with the stomatal flux f (Sitch et al. 2007).

    A broadleaf tree's leaf with g = 5 mm s-1 behind 40 s m-1, in 2000 nmol m-3 of ozone, loses
    12.6 % at low sensitivity and 32.3 % at high.
    """

    sensitivity = parameter(
        "low", choices=("low", "high"), by="pft", doc="which of the two slopes applies"
    )
    low_slope = parameter(
        by_class(0.04, 0.02, 0.25, 0.13, 0.03),
        units=_PER_FLUX,
        bounds=(0, 5),
        source=_SOURCE,
        doc="a of tolerant plants",
    )
    high_slope = parameter(
        by_class(0.15, 0.075, 1.4, 0.735, 0.10),
        units=_PER_FLUX,
        bounds=(0, 5),
        source=_SOURCE,
        doc="a of sensitive plants",
    )
    threshold = parameter(
        by_class(1.6, 1.6, 5, 5, 1.6),
        units="nmol m-2 s-1",
        bounds=(0, 20),
        source=_SOURCE,
        doc="t, the flux that does no harm",
    )

    def prepare(self) -> None:
        super().prepare()
        self.loss_per_flux = np.where(self.sensitivity, self.high_slope, self.low_slope)
        self.critical_flux = self.threshold
