import pytest

import ent
from ent.testing import Rig
from helpers import stand


@pytest.mark.parametrize(
    ("pft", "celsius", "expected"),
    [
        ("evergreen_needleleaf_late", 2.5, 0.5),
        ("evergreen_needleleaf_late", 11, 1),
        ("evergreen_needleleaf_late", -20, 0.01),
        ("evergreen_broadleaf_late", 2.5, 1),
    ],
)
def test_steady_cold_gives_equation_11(pft, celsius, expected):
    inputs = {"air_temperature": 273.15 + celsius}
    rig = Rig("frost_hardening.ent", site=stand(ent.Cohort(pft)), inputs=inputs).days(2)
    assert rig["frost_factor"] == pytest.approx(expected)
