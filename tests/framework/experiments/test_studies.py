from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import ent
from ent.experiments import Experiment, attribute, calibrate, compare, ensemble, run, sensitivity
from ent.experiments.comparison import variance_shares
from ent.plugin import Preset, Scheme, parameter, reads, writes
from helpers import site, summer, weather

SLOPE, CAPACITY = "photosynthesis.ball_berry.slope", "photosynthesis.ball_berry.vcmax25"
FLAGS = ("--lat", 45, "--lon", 0, "--utc-offset", 0, "--igbp", "ENF", "--preset", "yibs")


class Linear(Scheme, process="toy", name="linear", every="day"):
    """A model whose every statistic is known. It fails where a is above 9."""

    a = parameter(1.0, bounds=(0, 10))
    b = parameter(1.0, bounds=(0, 10))
    idle = parameter(1.0, bounds=(0, 10))
    temperature = reads("air_temperature_daily")
    co2 = reads("co2_daily")
    y = writes("y", units="1", dims="site")
    z = writes("z", units="1", dims="site")

    def step(self):
        self.y = np.where(self.a > 9, np.nan, self.a + 2 * self.b)
        self.z = 3 * self.temperature + 0.5 * self.co2


def toy(forcing=None, **others):
    return Experiment(
        site=site(),
        forcing=summer(2) if forcing is None else forcing,
        preset=Preset("toy", alone=True),
        schemes={"toy": Linear},
        output={"variables": ["y", "z"]},
        spin_up=False,
        **others,
    )


def forest(**others):
    return Experiment(**{"site": site("ENF"), "forcing": summer(), "preset": "yibs", **others})


def test_each_member_of_a_factorial_is_the_run_that_it_stands_for():
    vary = {"water_stress": ["porporato", "none"], SLOPE: [6, 9], "tas": ["+0", "+2"]}
    result = compare(forest(), vary)
    assert result["gpp"].dims == ("water_stress", SLOPE, "tas_change", "time")
    model = ent.Model(site("ENF"), "yibs", {"water_stress": "none"}, {SLOPE: 6})
    alone = model.run(summer().assign(tas=lambda f: f["tas"] + 2), every="day")
    member = result.sel({"water_stress": "none", SLOPE: 6, "tas_change": "+2"})
    np.testing.assert_array_equal(member["gpp"], alone["gpp"])
    change = alone["gpp"].mean() - result["gpp"][0, 0, 0].mean()
    assert member["difference"].sel(variable="gpp") == pytest.approx(change.item(), rel=1e-9)


def test_variance_shares_of_known_designs():
    result = compare(toy(), {"toy.linear.a": [0, 1], "toy.linear.b": [0, 1]})
    assert result["variance_share"].sel(variable="y").values == pytest.approx([0.2, 0.8, 0])
    assert result["variance_share"].sel(variable="z").isnull().all()
    assert variance_shares(np.array([[0.0, 1], [1, 0]])) == pytest.approx([0, 0, 1])
    assert variance_shares(np.array([[0, 2], [1, 3], [np.nan, 9]])) == pytest.approx([0.2, 0.8, 0])


def test_branches_start_from_the_one_spun_up_state():
    experiment = forest(forcing=weather(step=10800), spin_up={"years": 2, "shared": True})
    result = compare(
        experiment, {"co2": ["same", "700"], "photosynthesis": ["ball_berry", "medlyn"]}
    )
    trunk = ent.Model(site("ENF"), "yibs")
    trunk.spin_up(weather(step=10800), years=2)
    expected = trunk.run(weather(step=10800).assign(co2=700.0), every="day")
    np.testing.assert_array_equal(result["nee"][1, 0], expected["nee"])
    np.testing.assert_allclose(result["cSoil"][..., 0], expected["cSoil"][0].item(), rtol=1e-4)


def test_members_may_differ_in_soil_layers_and_outputs():
    result = compare(forest(), {"preset": ["yibs", "imaple"], "bvoc": ["none", "ps"]})
    assert result["tsl"].notnull().sum("soil_layer")[:, 0, 0].values.tolist() == [6, 4]
    assert (result["emiisop"].sel(bvoc="ps") > 0).all()


def test_the_command_reports_a_failure_and_keeps_the_rest(command):
    forcing = weather(first_day=150, days=70)
    ent.write_result(forcing, "weather.nc")
    truth = ent.Model(site("ENF"), "yibs", parameters={SLOPE: 6}).run(forcing, "gpp")
    ent.write_result(truth, "tower.csv")
    vary = ("--vary", f"{SLOPE}=9,6", "--vary", "ozone=none,lma", "--observations", "tower.csv")
    status, shown = command("compare", "weather.nc", *FLAGS, *vary, "--outputs", "gpp", "-o", "out")
    assert status == 1
    assert "2 of 4 members failed" in shown
    table = pd.read_csv("out/differences.csv").set_index(["ozone", SLOPE])
    assert "needs 'ozone'" in table.loc[("lma", 9), "failure"]
    assert table.loc[("none", 6), "rmse"] < 1e-3 * table.loc[("none", 9), "rmse"]
    assert "Shares of variance" in Path("out/index.html").read_text()
    assert Path("out/series.png").stat().st_size
    assert Experiment.from_result("out").vary == {SLOPE: [9, 6], "ozone": ["none", "lma"]}


def test_an_ensembles_uncertainty_is_its_mean_absolute_deviation():
    result = ensemble(toy(), {"toy.linear.b": {"normal": [5, 1]}}, 2000)
    # Of a normal distribution, it is sqrt(2 / pi) standard deviations.
    assert result["uncertainty"].sel(variable="y") == pytest.approx(
        2 * (2 / np.pi) ** 0.5, rel=0.05
    )
    np.testing.assert_allclose(result["y_mad"], result["uncertainty"].sel(variable="y").item())
    np.testing.assert_allclose(result["y"][:, 0], 1 + 2 * result["parameter_value"][:, 0])


def test_draws_keep_within_bounds_and_a_failing_member_loses_no_other():
    result = ensemble(toy(), {"toy.linear.a": {"normal": [8, 4]}}, 40, seed=1)
    a = result["parameter_value"][:, 0]
    assert 0 < a.min() < 9 < a.max() < 10
    np.testing.assert_array_equal(result["failure"] != "", a > 9)
    np.testing.assert_allclose(result["y"][:, 0], (a + 2).where(a <= 9))


def test_a_member_is_the_same_on_any_number_of_threads_and_alone():
    one, two = (ensemble(forest(), {SLOPE: [5, 12]}, 5, threads=n) for n in (1, 2))
    np.testing.assert_array_equal(one["gpp"], two["gpp"])
    alone = run(
        forest(parameters={SLOPE: one["parameter_value"][3, 0].item()}, output={"every": "day"})
    )
    np.testing.assert_array_equal(one["gpp"][3], alone["gpp"])


def test_sobol_and_morris_of_a_linear_model():
    ranges = {"toy.linear.a": [0, 4], "toy.linear.b": [0, 4], "toy.linear.idle": []}
    sobol = sensitivity(toy(), ranges, "sobol", 128).sel(variable="y")
    assert sobol["first_order"].values == pytest.approx([0.2, 0.8, 0], abs=0.03)
    assert sobol["total_order"].values == pytest.approx([0.2, 0.8, 0], abs=0.03)
    morris = sensitivity(toy(), ranges, "morris", 6).sel(variable="y")
    assert morris["mu_star"].values == pytest.approx([4, 8, 0])


def test_a_trend_is_attributed_to_the_drivers_that_made_it():
    forcing = weather(years=6, step=21600)
    year = forcing["time"].dt.year - 2001
    warming = xr.DataArray([0, 0.5, 0.2, 1.1, 0.9, 1.6], dims="y").isel(y=year)
    forcing = forcing.assign(tas=285 + warming, co2=400.0 + 2 * year)
    result = attribute(toy(forcing)).sel(variable="z")
    slope = np.polyfit(range(6), [0, 0.5, 0.2, 1.1, 0.9, 1.6], 1)[0]
    assert result["contribution"].values == pytest.approx([3 * slope, 0.5 * 2], rel=0.01)
    assert result["trend"] == pytest.approx(3 * slope + 1, rel=0.01)
    assert result["sensitivity"].sel(driver=["tas", "co2"]).values == pytest.approx(
        [3, 0.5], rel=0.02
    )


def synthetic_tower(seed, parameters, noise=0.0):
    forcing, place = weather(seed=seed, first_day=120, days=96), site("ENF", name=f"tower {seed}")
    truth = ent.Model(place, "yibs", parameters=parameters).run(forcing, ["gpp", "hfls"], "day")
    for values in truth.values():
        values *= 1 + noise * np.random.default_rng(seed).standard_normal(values.shape)
    truth["gpp"][10:30] = np.nan
    return {"site": place, "forcing": forcing, "observations": truth}


def test_a_calibration_recovers_known_parameters_from_noisy_towers():
    towers = [synthetic_tower(seed, {SLOPE: 6.5, CAPACITY: 58}, 0.03) for seed in range(3)]
    how = {"towers": towers, "variables": ["gpp", "hfls"], "parameters": [SLOPE, CAPACITY]}
    fitted = calibrate(Experiment(preset="yibs", calibration=how))
    assert fitted["value"].values == pytest.approx([6.5, 58], rel=0.03)
    assert fitted["share_fitted"].values.tolist() == [[1, 1, 0], [1, 0, 1], [0, 1, 1]]
    rmse = fitted["skill"].sel(metric="rmse")
    assert (rmse.sel(sample="out_of_sample") < 0.3 * rmse.sel(sample="before")).all()


def test_a_tower_that_is_left_out_has_no_say_in_its_own_score():
    towers = [synthetic_tower(0, {CAPACITY: 30}), synthetic_tower(1, {CAPACITY: 60})]
    fitted = calibrate(Experiment(preset="yibs", calibration={"towers": towers}), [CAPACITY])
    assert fitted["fold_value"].values.ravel() == pytest.approx([30, 60], rel=1e-3)
    rmse = fitted["skill"].sel(metric="rmse", variable="gpp")
    assert rmse.sel(sample="out_of_sample") > 1.7 * rmse.sel(sample="in_sample")


def test_the_command_writes_parameters_that_run_takes(command):
    tower = synthetic_tower(0, {f"{CAPACITY}.enf": 31})
    ent.write_result(tower["forcing"], "weather.nc")
    ent.write_result(tower["observations"], "tower.csv")
    Path("fit.toml").write_text(
        'preset = "yibs"\nforcing = "weather.nc"\nobservations = "tower.csv"\n'
        f'site = {{ igbp = "ENF", lat = 45, lon = 0 }}\ncalibration.parameters = ["{CAPACITY}.enf"]'
    )
    status, shown = command("calibrate", "fit.toml")
    assert (status, "out of sample" in shown) == (0, True), shown
    assert command("run", "fit.toml", "--parameters", "fit.parameters.toml", "-o", "out.nc")[0] == 0
    assert Experiment.from_result("out.nc").parameters[f"{CAPACITY}.enf"] == pytest.approx(
        31, rel=1e-3
    )


def test_a_fit_to_a_real_daily_file_sees_the_summer(data):
    place = {"igbp": "DBF", "lat": 39.32, "lon": -86.41}
    forcing = {"source": data / "towers/US-MMS.csv.gz", "utc_offset": -5, "end": 2002}
    experiment = Experiment(
        preset="yibs",
        site=place,
        forcing=forcing,
        observations=data / "towers/US-MMS_daily.csv",
        spin_up=False,
    )
    fitted = calibrate(experiment, [CAPACITY])
    assert (fitted["observed"] * 1e3 * 86400 > 5).sum() >= 10
    assert fitted["skill"].sel(sample="out_of_sample", metric="r2").item() > 0.8
