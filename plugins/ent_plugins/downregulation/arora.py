"""Down-regulation from the ratio of two growth responses to CO2."""

from ent.plugin import Scheme, parameter, reads, updates, writes
from ent_plugins.downregulation import _arora

_SOURCE = "Arora et al. 2009, as in Yue et al. 2024, Eq. 43"


class Arora(Scheme, process="downregulation", name="arora"):
    """Photosynthesis times ε = (1 + γ_gd ln(C/C0))/(1 + γ_g ln(C/C0)), and at most 1.

    The stomata of leaves that photosynthesise close by the same factor, which keeps their internal
    CO2. At 400 ppm, ε = 0.8783.
    """

    kernel = _arora.Arora

    reference_co2 = parameter(288.0, units="ppm", bounds=(180, 1000), source=_SOURCE, doc="C0")
    acclimated_response = parameter(
        0.42, bounds=(0, 2), source=_SOURCE, doc="γ_gd, of plants grown in raised CO2"
    )
    unacclimated_response = parameter(
        0.90, bounds=(0, 2), source=_SOURCE, doc="γ_g, of the model without down-regulation"
    )
    co2 = reads("co2")
    photosynthesis = updates("leaf_photosynthesis")
    conductance = updates("leaf_conductance")
    factor = writes("downregulation_factor")
