import numpy as np
import pytest

import ent
from ent.plugin import Scheme, updates, writes
from helpers import change, mixed_stand, site, summer, total, weather


def run(*schemes, sites=None, outputs=None):
    chosen = {"bvoc": "none"} | {scheme.process: scheme for scheme in schemes}
    model = ent.Model(sites or site(), "yibs", chosen)
    return model.run(summer(), outputs)


def grazer(process, share, cadence="step"):
    class Grazer(Scheme, process=process, name="grazer", every=cadence):
        seeds = updates("reproduction_carbon")
        eaten = writes(
            f"eaten_by_{process}",
            units="kg m-2 s-1",
            dims="cohort",
            budget="carbon",
            role="outflow",
        )

        def initialise(self):
            self.seeds = 1.0

        def step(self):
            self.eaten = share * self.seeds / self.dt
            self.seeds -= self.eaten * self.dt

    return Grazer


@pytest.mark.parametrize("cadence", ["step", "day"])
def test_a_declared_flux_joins_the_budget_and_nbp(cadence):
    result = run(grazer("deer", 0.1, cadence), outputs=["nbp", "nee", "cLand", "eaten_by_deer"])
    later = result.isel(time=slice(1, None))
    np.testing.assert_allclose(result["nbp"], -result["nee"] - result["eaten_by_deer"], atol=1e-18)
    assert change(result["cLand"]) == pytest.approx(float(total(later, "nbp")), abs=1e-12)
    assert total(result, "eaten_by_deer") == pytest.approx(
        1 - 0.9 ** (72 if cadence == "step" else 3)
    )


def test_two_losses_of_seventy_per_cent_take_from_what_is_left():
    result = run(
        grazer("deer", 0.7), grazer("mice", 0.7), outputs=["reproduction_carbon", "eaten_by_mice"]
    )
    assert result["reproduction_carbon"][0] == pytest.approx(0.09)
    assert result["eaten_by_mice"][0] * 3600 == pytest.approx(0.21)


@pytest.mark.parametrize(
    ("pool", "budget"), [("heartwood_carbon", "carbon"), ("snow_water", "water")]
)
def test_a_leak_names_scheme_variable_site_and_time(pool, budget):
    class Leaky(Scheme, process="theft", name="leaky"):
        store = updates(pool)

        def step(self):
            if (self.now.day_of_month, self.now.seconds_of_day // 3600) == (1, 7):
                self.store[-1] += 1e-6

    expected = (
        f"{budget} budget leaks: scheme theft.leaky created 1e-06 .* site 1 .there.* 2001-07-01"
        f" 07:00 UTC, in {pool}"
    )
    with pytest.raises(ent.SimulationError, match=expected):
        run(Leaky, sites=[mixed_stand(), site(name="there")])


def test_a_flux_that_takes_from_no_store_is_a_leak():
    class Phantom(Scheme, process="theft", name="phantom"):
        flux = writes("phantom", units="kg m-2 s-1", dims="patch", budget="carbon", role="outflow")

        def step(self):
            self.flux = 1e-9

    with pytest.raises(ent.SimulationError, match=r"theft\.phantom created .* in phantom"):
        run(Phantom)


@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_a_value_that_is_not_finite_names_its_source(value):
    class Broken(Scheme, process="frost_hardening", name="broken"):
        factor = writes("frost_factor")

        def step(self):
            self.factor = value if self.now.day_of_month == 1 else 1.0

    with pytest.raises(
        ent.SimulationError,
        match=r"frost_hardening.broken made 'frost_factor' .* site 0 .* 2001-07-01 00:00",
    ):
        run(Broken)


def test_a_nan_from_a_kernel_is_traced_to_it():
    class Pitted(Scheme, process="tamper", name="pitted"):
        roughness = updates("roughness_length")

        def step(self):
            if self.now.day_of_month == 1:
                self.roughness = -1.0  # finite, but its logarithm is not

    with pytest.raises(
        ent.SimulationError, match=r"surface_energy.penman_monteith made .* 2001-07-01 00:00"
    ):
        run(Pitted)


def test_a_failed_run_leaves_the_model_as_it_was():
    class Late(Scheme, process="trouble", name="late"):
        def step(self):
            if self.now.day_of_year == 5:
                raise ZeroDivisionError("oops")

    model = ent.Model(site(), "yibs", {"trouble": Late})
    before = model.site.cohorts[0].pools.total
    with pytest.raises(ZeroDivisionError, match=r"In scheme trouble\.late.* 2001-01-05"):
        model.run(weather(days=9))
    assert model.site.cohorts[0].pools.total == before
