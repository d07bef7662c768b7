import numpy as np
import pytest

import ent
from ent.testing import Rig
from helpers import site, stand, summer

MICROMOLE = 12.011e-9  # kg of carbon
DAY = 86400


def respiring(**inputs):
    usual = {
        "gpp": 15 * MICROMOLE,
        "canopy_dark_respiration": 1.4 * MICROMOLE,
        "leaf_temperature": 298.15,
        "leaf_area_index": 2.8,
        "full_leaf_area_index": 2.8,
        "soil_saturation": 1,
    }
    return Rig("respiration.triffid", inputs=usual | inputs).step()


def test_worked_respiration():
    rig = respiring(labile_carbon=0)
    assert rig["maintenance_respiration"] / MICROMOLE == pytest.approx(2.7079, abs=1e-4)
    assert rig["labile_carbon"] / 3600 / MICROMOLE == pytest.approx(9.8337, abs=1e-4)


def test_a_plant_respires_no_more_than_it_has():
    rig = respiring(gpp=0, labile_carbon=1.00001, withheld_carbon=1)
    assert rig["maintenance_respiration"] * 3600 == pytest.approx(1e-5)
    assert rig["labile_carbon"] == pytest.approx(1)


def wood(rig):
    return (rig["sapwood_carbon"] + rig["heartwood_carbon"] + rig["coarse_root_carbon"])[0]


def test_worked_growth():
    rig = Rig("allocation.triffid", inputs={"air_temperature": 290})
    assert rig["balanced_leaf_area_index"] == pytest.approx(2.82696, abs=1e-5)
    assert (rig["foliage_carbon"][0], wood(rig)) == pytest.approx((0.106011, 5.37122), abs=1e-5)
    before = wood(rig)
    rig["labile_carbon"] += 0.8 / 360
    rig.step()
    # The worked value is for ten days at these rates.
    assert 10 * (wood(rig) - before) == pytest.approx(0.0102495, rel=1e-3)
    assert rig["litterfall"] * 360 * DAY == pytest.approx(0.239585 + 0.22837 * 0.8, rel=1e-4)
    shed = np.array([rig[f"shed_{tissue}_carbon"][0] for tissue in ("leaf", "root", "wood")])
    assert shed / shed.sum() == pytest.approx(
        np.array([0.079508, 0.079508, 0.080568]) / 0.239585, rel=1e-4
    )


def test_turnover_stops_at_the_least_size_and_growth_at_the_greatest():
    rig = Rig("allocation.triffid", site=site("GRA"), inputs={"air_temperature": 290}).days(2000)
    assert rig["leaf_area_index"] == pytest.approx(1)
    assert rig["litterfall"] == pytest.approx(0, abs=1e-20)
    rig["labile_carbon"] = 5
    assert rig.days(2)["balanced_leaf_area_index"] == pytest.approx(3, rel=0.01)


def test_bare_trees_hold_their_leaf_carbon_in_the_labile_pool():
    rig = Rig("allocation.triffid", inputs={"air_temperature": 290, "leaf_display": 0.25}).step()
    assert rig["leaf_area_index"] == pytest.approx(0.25 * 2.82696, rel=1e-5)
    assert rig["foliage_carbon"] == pytest.approx(0.25 * 0.106011, rel=1e-4)
    assert rig["withheld_carbon"] == pytest.approx(0.75 * 0.106011, rel=1e-3)


POOLS = {
    "surface_metabolic": 16.2, "surface_structural": 363.1, "soil_metabolic": 13.0,
    "soil_structural": 289.0, "woody_debris": 1099.9, "surface_microbial": 36.0,
    "soil_microbial": 105.5, "slow_soil": 2809.5, "passive_soil": 1487.0,
}  # fmt: skip


class SteadyLitter(ent.plugin.Scheme, process="litter", name="steady", every="day"):
    """200, 200 and 100 g C m-2 a year, on soil at 15 °C and half saturation."""

    leaf = ent.plugin.updates("shed_leaf_carbon")
    root = ent.plugin.updates("shed_root_carbon")
    wood = ent.plugin.updates("shed_wood_carbon")
    supply = ent.plugin.writes(
        "supply", units="kg m-2 s-1", dims="patch", budget="carbon", role="inflow"
    )
    temperature = ent.plugin.writes("topsoil_temperature")
    saturation = ent.plugin.writes("soil_saturation")

    def step(self):
        self.temperature, self.saturation, self.supply = 288.15, 0.5, 0.5 / 365 / DAY
        self.leaf += 0.2 / 365
        self.root += 0.2 / 365
        self.wood += 0.1 / 365


def test_spin_up_solves_for_the_worked_steady_pools():
    preset = ent.plugin.Preset(
        "soil", schemes={"soil_carbon": "casa", "soil_hydraulics": "cosby"}, alone=True
    )
    model = ent.Model(site(soil=ent.Soil(sand=0.4, clay=0.2)), preset, {"litter": SteadyLitter})
    forcing = ent.generate_weather(lat=45, lon=0, step=10800)
    model.spin_up(forcing, years=2)
    result = model.run(
        forcing, ["rh", "decomposition_factor", *(f"{pool}_carbon" for pool in POOLS)], "year"
    )
    assert result["decomposition_factor"] == pytest.approx(0.523 * 0.71714, rel=1e-4)
    assert result["rh"] * 365 * DAY == pytest.approx(0.5, rel=1e-3)
    for pool, grams in POOLS.items():
        # The fastest pools are read just before the day's litter comes.
        assert result[f"{pool}_carbon"] * 1e3 == pytest.approx(grams, rel=0.015), pool


@pytest.mark.parametrize("preset", ["yibs", "default"])
def test_a_vanishing_canopy_tends_to_bare_ground(preset):
    def fluxes(*cohorts):
        result = ent.Model(stand(*cohorts), preset).run(summer(), ["hfls", "hfss", "gpp"])
        return np.stack([result["hfls"], result["hfss"], result["gpp"] * 1e8])

    bare = fluxes()
    gaps = [
        np.abs(fluxes(ent.Cohort("dbf", cover=cover)) - bare).max() for cover in (0.02, 1e-4, 1e-12)
    ]
    assert gaps[0] > gaps[1] > gaps[2]
    assert gaps[2] < 1e-3
