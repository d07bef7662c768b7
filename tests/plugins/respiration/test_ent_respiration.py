import pytest

import ent
from ent.testing import Rig
from helpers import stand

MICROMOLE = 12.011e-9  # kg of carbon


def rig(sapwood=0.0, fine_root=0.0, labile=1.0, **inputs):
    pools = {"sapwood": sapwood, "fine_root": fine_root, "labile": labile}
    site = stand(ent.Cohort("cold_broadleaf_late", dbh=30, density=0.01, pools=pools))
    weather = {"air_temperature": 288.15, "leaf_temperature": 293.15, "topsoil_temperature": 288.15}
    return Rig("respiration.ent", site=site, inputs=weather | inputs).step()


def test_sapwood_respires_at_the_worked_value():
    assert rig(sapwood=1.0)["rMaint"] / MICROMOLE == pytest.approx(0.11864, rel=1e-4)


def test_roots_respire_by_the_nitrogen_of_leaves():
    nitrogen = 0.2 * 34 * 1.25
    expected = 0.6 * 6.34e-7 * nitrogen * 2e6 / 28.5
    assert rig(fine_root=0.2)["rMaint"] / MICROMOLE == pytest.approx(expected)


@pytest.mark.parametrize(("building", "growth"), [(1e-8, 4e-8), (7e-8, 7e-8)])
def test_activity_tops_up_the_cost_of_building(building, growth):
    done = rig(gpp=1.2e-7, canopy_dark_respiration=2e-8, building_respiration=building)
    assert done["rGrowth"] / 1e-8 == pytest.approx(growth / 1e-8)
    assert done["activity_respiration"] / 1e-8 == pytest.approx((growth - building) / 1e-8)
    assert done["labile_carbon"] - 1 == pytest.approx((1e-7 - growth) * 3600)


def test_respiration_leaves_the_carbon_of_next_springs_leaves():
    done = rig(sapwood=500.0, labile=0.1001, withheld_carbon=0.1, building_respiration=1e-6)
    assert done["labile_carbon"] == pytest.approx(0.1)
    assert done["rGrowth"] == 0
