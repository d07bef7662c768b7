import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

import ent
from ent.plugin import Scheme, reads, updates
from ent.testing import Rig
from helpers import assert_same_bits, mixed_stand, site, stand, summer, total, weather

MOLES = 101325 / (8.314 * 298.15)  # of air in a cubic metre
SCHEMES = ["s2007", "lma"]


def leaf(scheme, ppb, *, g=0.005, r=50.0, parameters=None, inputs=None, **how):
    """One step of a leaf whose conductance and resistance are given in m s-1 and s m-1."""
    settings = {f"ozone.{scheme}.{name}": value for name, value in (parameters or {}).items()}
    values = {
        "ozone": ppb,
        "air_molar_density": MOLES,
        "leaf_boundary_conductance": MOLES / (0.6 * r),
        "aerodynamic_conductance": 1 / (0.4 * r),
        "leaf_conductance": g * MOLES,
        "leaf_photosynthesis": 10,
        "leaf_absorbed_par": 500,
        "leaf_area": 0.5,
        "wind_speed": 3,
    }
    return Rig(f"ozone.{scheme}", inputs=values | (inputs or {}), parameters=settings, **how).step()


def run(where, scheme, ppb, forcing=None, outputs=("gpp", "tran"), by="site", **parameters):
    named = {f"ozone.{scheme}.{name}": value for name, value in parameters.items()}
    forcing = (summer() if forcing is None else forcing).assign(ozone=float(ppb))
    return ent.Model(where, "yibs", {"ozone": scheme}, named).run(forcing, outputs, by=by)


@pytest.mark.parametrize(
    ("sensitivity", "kept", "flux"), [("high", 0.67729, 3.7514), ("low", 0.87441, 4.7397)]
)
def test_worked_leaf_of_sitch(sensitivity, kept, flux):
    rig = leaf("s2007", 2000 / MOLES, r=40, parameters={"sensitivity": sensitivity})
    assert rig["leaf_photosynthesis"] == pytest.approx(10 * kept, rel=2e-5)
    assert rig["leaf_conductance"] == pytest.approx(0.005 * MOLES * kept, rel=2e-5)
    assert rig["ozone_uptake"] == pytest.approx(4 * flux, rel=2e-5)
    assert rig["ozone_dose"] == pytest.approx((flux - 1) * 3600e-6, rel=3e-5)


@pytest.mark.parametrize(("mass", "lost"), [(50, 0.1830), (100, 0.07298), (226, 0)])
def test_worked_leaves_by_mass(mass, lost):
    rig = leaf("lma", 40, parameters={"leaf_mass": mass})
    assert rig["ozone_damage"] == pytest.approx(lost, rel=1e-3)


@settings(max_examples=40, deadline=None)
@given(st.floats(0, 500), st.floats(0, 0.05), st.floats(1, 200), st.floats(0, 5), st.floats(0, 10))
def test_flux_and_damage_agree_with_a_slow_root_finder(ppb, g, r, slope, threshold):
    def imbalance(kept):
        flux = ppb * MOLES * g * kept / (r * g * kept + 1.67)
        return 1 - slope * max(flux - threshold, 0) - kept

    rig = leaf("s2007", ppb, g=g, r=r, parameters={"low_slope": slope, "threshold": threshold})
    assert 1 - rig["ozone_damage"] == pytest.approx(brentq(imbalance, 0, 1, xtol=1e-14), abs=1e-9)


def test_leaves_in_the_dark_take_up_ozone_but_no_harm_and_no_dose():
    rig = leaf("lma", 100, inputs={"leaf_absorbed_par": 0})
    assert rig["ozone_uptake"] == pytest.approx(4 * 100 * MOLES / (50 + 1.67 / 0.005))
    assert not rig["ozone_damage"].any()
    assert rig["ozone_dose"] == 0


def test_deposition_adds_stomata_cuticles_and_ground():
    rig = leaf("lma", 0, inputs={"wind_speed": 1.8, "canopy_height": 20})
    surface = 4 / 2500 + 1 / (200 + 14 * 4 * 20 / 0.3)
    expected = 4 / (50 + 1.67 / 0.005) + 1 / (20 + 1 / surface)
    assert rig["ozone_deposition_velocity"] == pytest.approx(expected)


def test_the_daily_cycle_keeps_the_mean_and_peaks_at_three_in_solar_time():
    rig = leaf(
        "lma",
        40,
        parameters={"daily_amplitude": 0.3},
        inputs={"leaf_absorbed_par": 0},
        site=site(lon=-82.5),
    )
    uptake = np.array([rig.step()["ozone_uptake"][0] for _ in range(24)])
    level = 4 * 40 * MOLES / (50 + 1.67 / 0.005)
    assert (uptake.mean(), uptake.max()) == pytest.approx((level, 1.3 * level))
    assert 1.5 + uptake.argmax() == 15 + 82.5 / 15


@pytest.mark.parametrize(
    ("lat", "start", "resets"),
    [(45, "2001-12-31", True), (45, "2001-06-30", False), (-45, "2001-12-31", False),
     (-45, "2001-06-30", True)],
)  # fmt: skip
def test_the_dose_starts_again_in_midwinter(lat, start, resets):
    rig = leaf("lma", 40, parameters={"slope": 0}, site=site(lat=lat), start=start)
    one_step = rig["ozone_dose"].copy()
    assert rig.step(24)["ozone_dose"] == pytest.approx(one_step * (1 if resets else 25))


@pytest.mark.parametrize("scheme", SCHEMES)
def test_no_ozone_is_the_scheme_switched_off(scheme):
    assert_same_bits(*(run(mixed_stand(), each, 0, outputs=None) for each in (scheme, "none")))


def test_a_missing_concentration_is_named():
    with pytest.raises(ent.EntError, match=r'forcing\["ozone"\]'):
        ent.Model(site(), "yibs", {"ozone": "lma"}).run(summer())


def test_a_deciduous_forest_loses_a_few_per_cent_and_thick_leaves_less():
    def loss(igbp, scheme, name="gpp", **parameters):
        clean, polluted = (
            total(run(site(igbp), scheme, ppb, weather(), **parameters), name) for ppb in (0, 50)
        )
        return 1 - polluted / clean

    low = loss("DBF", "s2007")
    assert 0.02 < low < 0.08
    assert loss("DBF", "s2007", sensitivity="high") > 2 * low
    assert 0 < loss("DBF", "s2007", "tran") < low
    assert 0.02 < loss("DBF", "lma") < 0.08
    assert loss("ENF", "lma") < 0.01


def test_the_dose_follows_each_cohorts_stomata():
    def doses(first, second):
        trees = stand(ent.Cohort("ebf", height=first), ent.Cohort("enf", height=second))
        return run(trees, "lma", 60, outputs=["ozone_dose"], by="pft")["ozone_dose"][-1]

    over, under = doses(25, 5), doses(5, 25)
    assert over.sel(pft="ebf") > 1.2 * under.sel(pft="ebf")
    assert under.sel(pft="enf") > 1.2 * over.sel(pft="enf")


@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_dose_survives_a_restart(scheme, tmp_path):
    forcing, outputs = summer().assign(ozone=60.0), ["ozone_dose", "gpp"]
    model = ent.Model(mixed_stand(), "yibs", {"ozone": scheme})
    whole = model.copy().run(forcing, outputs)
    model.run(forcing.isel(time=slice(0, 37)))
    model.save(tmp_path / "model.nc")
    rest = ent.Model.load(tmp_path / "model.nc").run(forcing.isel(time=slice(37, None)), outputs)
    assert rest["ozone_dose"][0] > 0
    assert_same_bits(rest, whole.isel(time=slice(37, None)))


def test_fused_cohorts_keep_their_dose_by_leaf_area():
    class Fuse(Scheme, process="fusion", name="all"):
        restructure_every = "month"

        def restructure(self, site):
            ent.plugin.merge_cohorts(site.patches[0], *site.cohorts)

    trees = stand(ent.Cohort("enf", height=20, cover=0.6), ent.Cohort("enf", height=5, cover=0.4))
    model = ent.Model(trees, "yibs", {"ozone": "lma", "fusion": Fuse})
    dose = model.run(weather(first_day=178, days=4).assign(ozone=60.0), "ozone_dose")["ozone_dose"]
    assert len(model.site.cohorts) == 1
    assert dose[71] > 0
    assert dose[72] == pytest.approx(float(dose[71]), rel=1e-12)


def test_reordering_patches_keeps_each_ones_deposition():
    def velocities(order):
        where = mixed_stand()
        where.patches = [where.patches[index] for index in order]
        name = "ozone_deposition_velocity"
        return run(where, "lma", 40, outputs=name, by="patch")[name].values

    first = velocities((0, 1, 2))
    assert (first > 0).all()
    np.testing.assert_allclose(velocities((2, 0, 1)), first[:, [2, 0, 1]], rtol=1e-9)


def test_a_users_own_scheme_needs_only_what_it_changes():
    class Linear(Scheme, process="ozone", name="linear"):
        ozone = reads("ozone", per="leaf")
        photosynthesis = updates("leaf_photosynthesis")

        def step(self):
            self.photosynthesis *= 1 - self.ozone / 400

    forcing = summer(1).assign(ozone=40.0)
    own, clean = (
        ent.Model(site(), "yibs", {"ozone": each}).run(forcing)["gpp"] for each in (Linear, "none")
    )
    np.testing.assert_allclose(own, 0.9 * clean)
