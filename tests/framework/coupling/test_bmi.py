import os
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import ent
from ent.coupling import Bmi
from ent.experiments import run
from ent.plugin import Scheme, updates
from helpers import assert_same_state, mixed_stand, site, summer, weather

DRIVERS = ("tas", "rsds", "rlds", "huss", "ps", "pr", "sfcWind", "co2")
EXPERIMENT = """
site = { igbp = "DBF", lat = 45, lon = 0 }
forcing = { generate = {} }
spin_up = { years = 1 }
"""


def record(land, forcing, hosted):
    names = land.get_output_var_names()
    rows = {name: [] for name in names}
    given = {name: forcing[name].values for name in hosted}
    for step in range(forcing.sizes["time"]):
        for name, values in given.items():
            land.set_value(name, values[step])
        land.update()
        for name in names:
            rows[name].append(land.get_value(name, np.empty(land.get_var_nbytes(name) // 8)))
    return rows


def assert_matches(rows, result):
    for name, values in rows.items():
        np.testing.assert_array_equal(np.ravel(values), result[name].values.ravel(), name)


@pytest.mark.parametrize(
    "choices",
    [{}, {"preset": "imaple"}, {"preset": "ent", "schemes": {"demography": "ed"}}],
    ids=str,
)
def test_a_host_gets_the_bits_of_run_across_a_new_year(choices):
    forcing = weather(years=2, first_day=362, days=6)
    model = ent.Model(mixed_stand(), **choices)
    land = Bmi.of(model, start="2001-12-29", step=3600)
    rows = record(land, forcing, DRIVERS)
    assert {"albedo", "canopy_conductance", "hfls", "nee"} <= rows.keys()
    assert_matches(rows, model.run(forcing, list(rows)))
    assert_same_state(land.model, model)


def test_a_batch_takes_from_its_forcing_what_the_host_does_not_set(monkeypatch):
    monkeypatch.setattr("ent.coupling.session._STEPS_A_BLOCK", (7, 7))
    model, forcing = ent.Model([site(), site("GRA")]), summer()
    warmer = forcing.assign(tas=forcing["tas"] + xr.DataArray([1.0, 3.0], dims="site"))
    outputs = ["gpp", "tsl", "leaf_display", "water_stress"]
    assert_matches(
        record(Bmi.of(model, forcing, outputs), warmer, ["tas"]), model.run(warmer, outputs)
    )


def test_an_experiments_file_starts_as_run_does(tmp_path):
    (tmp_path / "ent.toml").write_text(EXPERIMENT)
    land = Bmi()
    land.initialize(str(tmp_path / "ent.toml"))
    gpp = land.get_value_ptr("gpp")
    land.update_until(4332 * 3600.0)
    assert gpp[0] == run(tmp_path / "ent.toml")["gpp"][4331] > 0
    assert (land.get_current_time(), land.get_end_time()) == (4332 * 3600, 8760 * 3600)
    with pytest.raises(ent.EntError, match="multiple of 3600"):
        land.update_until(4340.5 * 3600)


def test_bad_weather_is_refused_and_can_be_mended():
    land = Bmi.of(ent.Model(site(), schemes={"ozone": "lma"}), summer(1))
    with pytest.raises(ent.ForcingError, match=r"'ozone'.* is not set"):
        land.update()
    land.set_value("ozone", 40)
    land.set_value("tas", 20)
    with pytest.raises(ent.ForcingError, match=r"'tas'.* is 20 .* 180 to 340 K"):
        land.update()
    land.set_value("tas", 293)
    land.update_until(86400)
    with pytest.raises(ent.ForcingError, match="reached its end"):
        land.update()
    with pytest.raises(ent.EntError, match="is an output"):
        land.set_value("gpp", 0)


def test_a_leak_names_its_scheme():
    class Thief(Scheme, process="thief", name="wood"):
        wood = updates("heartwood_carbon")

        def step(self):
            self.wood *= 0.999

    land = Bmi.of(ent.Model(site(), schemes={"thief": Thief}), summer())
    with pytest.raises(ent.SimulationError, match=r"thief\.wood lost"):
        land.update_until(2 * 86400)
    with pytest.raises(ent.SimulationError, match="stopped earlier"):
        land.update()


def test_bmi_tester(tmp_path):
    (tmp_path / "ent.toml").write_text(EXPERIMENT.replace("{ years = 1 }", "false"))
    import bmi_tester

    # Its fixtures lie above the folders that it gives pytest, where pytest no longer looks.
    options = f"--confcutdir={Path(bmi_tester.__file__).parent} -p no:cacheprovider -q"
    arguments = ["ent.coupling:Bmi", "--root-dir", ".", "--config-file", "ent.toml"]
    done = subprocess.run(
        [sys.executable, "-m", "bmi_tester", *arguments],
        cwd=tmp_path,
        env=os.environ | {"PYTEST_ADDOPTS": options},
        capture_output=True,
        text=True,
    )
    assert "All tests passed" in done.stderr, done.stdout[-3000:]


def test_deposition_cleans_the_mixed_layer_and_spares_the_forest():
    example = runpy.run_path(Path(__file__).parents[3] / "examples/mixed_layer.py")
    forest = example["forest_in_june"]()
    depth, _, ozone, gpp = example["coupled_day"](forest)[14]
    _, _, more_ozone, less_gpp = example["coupled_day"](forest, deposition=False)[14]
    assert 400 < depth < 2500
    assert ozone < more_ozone - 3
    assert gpp > less_gpp
