import pytest

import ent
from ent.testing import Rig
from helpers import mixed_stand, summer, total


@pytest.mark.parametrize(("co2", "factor"), [(100, 1), (288, 1), (400, 0.8783), (576, 0.7951)])
def test_worked_factors(co2, factor):
    inputs = {"co2": co2, "leaf_photosynthesis": [10] * 7 + [0], "leaf_conductance": 0.2}
    rig = Rig("downregulation.arora", inputs=inputs).step()
    assert rig["leaf_photosynthesis"][0, 0] == pytest.approx(10 * factor, rel=1e-4)
    assert rig["leaf_conductance"][0, [0, -1]] == pytest.approx([0.2 * factor, 0.2], rel=1e-4)


def test_the_factor_follows_a_change_of_co2():
    rig = Rig("downregulation.arora", inputs={"co2": 400}).step().update({"co2": 576}).step()
    assert rig["downregulation_factor"] == pytest.approx(0.7951, rel=1e-4)


def test_it_weakens_fertilisation_and_leaves_some():
    def gpp(scheme, co2):
        model = ent.Model(mixed_stand(), "yibs", {"downregulation": scheme})
        return total(model.run(summer().assign(co2=co2)), "gpp")

    assert gpp("arora", 288.0) == gpp("none", 288.0) < gpp("arora", 576.0) < gpp("none", 576.0)
