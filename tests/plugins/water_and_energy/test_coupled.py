import itertools

import numpy as np
import pytest

import ent
from helpers import assert_same_bits, mixed_stand, seconds, site, stand, total, weather

FLUXES = ["hfls", "hfss", "rnet", "gpp", "evspsbl", "mrro", "snw", "tsl", "tws", "pr"]
MIXES = list(
    itertools.product(
        ("noah_mp", "penman_monteith"),
        ("noah_mp", "bucket", "prescribed"),
        ("noah_mp", "damped", "prescribed"),
        ("noah_mp", "degree_day"),
    )
)


def run(place, forcing, *more, **choices):
    result = ent.Model(place, "imaple", **choices).run(forcing, outputs=[*FLUXES, *more])
    assert result.attrs["water_budget_residual"] < 1e-9
    assert abs(result["hfls"]).max() < 3000
    assert 200 < result["tsl"].min() < result["tsl"].max() < 345
    return result


@pytest.mark.parametrize("mix", MIXES, ids="-".join)
def test_every_mix_runs_through_a_thaw_and_closes(mix):
    forcing = weather(lat=60, first_day=50, days=80)
    forcing["soil_moisture"] = "time", 0.25 + 0.1 * np.sin(forcing["tas"].values)
    forcing["soil_temperature"] = forcing["tas"]
    schemes = dict(zip(("surface_energy", "soil_water", "soil_heat", "snow"), mix, strict=True))
    result = run(mixed_stand(), forcing, schemes=schemes)
    assert result["snw"].max() > 1
    assert result["snw"][-1] == 0
    conserving = {mix[0], mix[2], mix[3]} == {"noah_mp"}
    assert ("energy_budget_residual" in result.attrs) == conserving


@pytest.mark.parametrize("interception", ["noah_mp", "bucket"])
def test_energy_and_water_close_at_every_step(interception):
    more = ("energy_stock", "net_energy_inflow")
    result = run(mixed_stand(), weather(lat=60), *more, schemes={"interception": interception})
    storing = np.diff(result["energy_stock"]) / 3600
    assert abs(storing - result["net_energy_inflow"][1:]).max() < 1e-4
    gain = ((result["pr"] - result["evspsbl"] - result["mrro"]) * seconds(result))[1:]
    assert abs(np.diff(result["tws"]) - gain).max() < 1e-10
    left = (result["rnet"] - result["hfls"] - result["hfss"]).mean()
    assert abs(left) < 4


def finer(forcing, parts):
    """The same weather, in shorter steps."""
    fine = forcing.isel(time=np.repeat(np.arange(forcing.sizes["time"]), parts))
    bounds = forcing["time_bounds"].values
    step = (bounds[0, 1] - bounds[0, 0]) / parts
    starts = bounds[0, 0] + step * np.arange(fine.sizes["time"])
    fine = fine.assign_coords(time=starts + step / 2)
    fine["time_bounds"].values[:] = np.column_stack([starts, starts + step])
    return fine


@pytest.mark.parametrize(("igbp", "lat"), [("ENF", 55), ("GRA", 45), ("EBF", 5)])
def test_halving_the_step_moves_annual_fluxes_little(igbp, lat):
    forcing = weather(lat=lat)
    coarse, fine = (run(site(igbp, lat), each) for each in (forcing, finer(forcing, 2)))
    for name in ("hfls", "hfss", "gpp", "mrro"):
        assert total(fine, name).item() == pytest.approx(total(coarse, name).item(), rel=0.02), name


@pytest.mark.parametrize("step", [900, 10800])
@pytest.mark.parametrize("wind", [0, 40])
def test_still_air_and_gales_at_short_and_long_steps(step, wind):
    forcing = weather(lat=55, step=step)
    forcing["sfcWind"][:] = wind
    run(mixed_stand(canopy_height=30, reference_height=2), forcing)


@pytest.mark.parametrize("layers", [(0.1, 0.3, 0.6, 1.0), (0.01,) * 32, (0.01, 20)])
def test_a_cloudburst_on_sand_after_two_dry_years(layers):
    forcing = weather(lat=25, years=2)
    forcing["pr"][:] = 0
    forcing["pr"][-100] = 80 / 3600
    place = site("OSH", 25, soil=ent.Soil.from_texture("sand", layers=layers))
    result = run(place, forcing, "soil_saturation")
    assert 0 <= result["soil_saturation"].min() < result["soil_saturation"].max() <= 1
    assert result["tws"][-100] - result["tws"][-101] > 40


@pytest.mark.parametrize(("lat", "igbp"), [(78, "OSH"), (-90, "SNO")])
def test_permafrost_under_the_polar_night(lat, igbp):
    forcing = weather(lat=lat, years=2)
    forcing["tas"].values -= 22
    forcing["huss"].values *= 0.15
    forcing["rlds"].values *= 0.7
    result = run(site(igbp, lat), forcing, "soil_frozen_fraction")
    assert result["soil_frozen_fraction"][-8760:, -1].min() > 0.2


def test_snow_that_the_user_sets_melts_in_the_sun():
    result = run(stand(values={"snow_water": 50}), weather(first_day=180, days=10))
    assert result["snw"][0] > 45
    assert result["snw"][-1] == 0


def test_a_split_run_and_a_batch_give_the_same_bits():
    forcing = weather(lat=60, first_day=50, days=60)
    whole = ent.Model(mixed_stand(), "imaple").run(forcing, outputs=FLUXES)
    model = ent.Model(mixed_stand(), "imaple")
    model.run(forcing.isel(time=slice(701)))
    rest = model.run(forcing.isel(time=slice(701, None)), outputs=FLUXES)
    assert_same_bits(rest, whole.isel(time=slice(701, None)))
    batch = ent.Model([site("WET"), mixed_stand()], "imaple").run(forcing, outputs=FLUXES)
    np.testing.assert_array_equal(batch["hfls"].isel(site=1), whole["hfls"])


@pytest.mark.parametrize("seed", range(12))
def test_weather_that_jumps_between_extremes(seed):
    random = np.random.default_rng(seed)
    forcing = weather(step=int(random.choice([900, 10800])), first_day=100, days=60)
    steps = forcing.sizes["time"]
    air = forcing["tas"].values + random.uniform(-40, 10) + random.uniform(-12, 12, steps)
    saturation = 611.2 * np.exp(17.67 * (air - 273.15) / (air - 29.65))
    forcing["tas"].values[:] = air
    forcing["huss"].values[:] = 0.622e-5 * saturation * random.uniform(0.02, 1, steps)
    forcing["rlds"].values[:] = 5.67e-8 * air**4 * random.uniform(0.55, 1, steps)
    forcing["sfcWind"].values[:] = random.choice([0, 0.5, 3, 20], steps)
    forcing["pr"].values *= random.choice([0, 1, 10])
    run(mixed_stand(soil=ent.Soil(organic=seed % 2)), forcing)
