"""The same bits however the cells are shared out, and whatever is killed."""

import contextlib
import json
import os
import subprocess
import sys
import time

import numpy as np
import psutil
import pytest

import ent
import grids
from ent.plugin import Scheme, reads, writes
from grids import assert_same, run

# A stranger's package. Its scheme can hold one cell up, so that a kill is sure to come midway.
PLUGIN = """
import os, pathlib, time
from ent.plugin import Scheme, hookimpl, reads, writes

class Half(Scheme, process="phenology", name="half", every="day"):
    '''Half of the leaves are out.'''
    latitude = reads("latitude")
    display = writes("leaf_display")

    def step(self):
        trap = pathlib.Path(__file__).with_name("trap")
        if (self.latitude == 46).any() and self.now.day_of_year == 182 and trap.exists():
            trap.unlink()
            trap.with_name("writing").write_text(str(os.getpid()))
            trap.with_name("writing").rename(trap.with_name("caught"))
            time.sleep(100)
        self.display[:] = 0.5

@hookimpl
def ent_schemes():
    return [Half]
"""


def wait_for(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@contextlib.contextmanager
def process(folder, *arguments):
    """A process of our own that has the plug-in."""
    path = os.pathsep.join([str(folder), *sys.path])
    with subprocess.Popen(
        [sys.executable, "-m", *arguments], cwd=folder, env=os.environ | {"PYTHONPATH": path}
    ) as started:
        try:
            yield started
        finally:
            started.kill()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("grid")
    (folder / "half.py").write_text(PLUGIN)
    (folder / "half-1.dist-info").mkdir()
    (folder / "half-1.dist-info/METADATA").write_text("Name: half\nVersion: 1\n")
    (folder / "half-1.dist-info/entry_points.txt").write_text("[ent]\nhalf = half\n")
    grids.weather(days=3).to_netcdf(folder / "met.nc")
    return folder


COMMAND = (
    "ent grid met.nc --igbp DBF --preset yibs --use phenology=half --outputs gpp,hfls --block 1"
)


@pytest.fixture(scope="module")
def expected():
    class Half(Scheme, process="phenology", name="half", every="day"):
        """Half of the leaves are out."""

        display = writes("leaf_display")

        def step(self):
            self.display[:] = 0.5

    return run(grids.weather(days=3), schemes={"phenology": Half}, workers=2, block=3)


def test_blocks_processes_and_a_cell_alone_agree():
    options = {"surface": grids.surface(), "preset": "imaple", "spin_up": 2, "step": 21600}
    options |= {"every": "month", "outputs": None}
    whole = run(grids.climate(), **options)
    assert_same(whole, run(grids.climate(), workers=2, block=2, **options))
    alone = run(grids.climate(), lat=46, lon=2.5, **options)
    assert_same(alone, whole.sel(lat=[46], lon=[2.5]))


def test_a_killed_run_resumes_to_the_same_bits(folder, expected):
    command = f"{COMMAND} --workers 2 -o killed.nc".split()
    reports = folder / "killed.nc.partial.zarr/progress"
    (folder / "trap").touch()
    with process(folder, *command):
        wait_for(lambda: (folder / "caught").exists() and (reports / "0-0.json").exists())
        worker = psutil.Process(int((folder / "caught").read_text()))
    wait_for(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE)
    (folder / "caught").unlink()
    assert not (folder / "killed.nc").exists()
    with pytest.raises(ent.FileError, match="not a finished result"):
        ent.grid.open_result(reports.parent)
    # A block that is done is not run again: its report stands.
    done = json.loads((reports / "0-0.json").read_text())
    (reports / "0-0.json").write_text(json.dumps(done | {"doubts": 1, "first_doubt": "Kept."}))
    with process(folder, *command) as second:
        assert second.wait() == 0
    result = ent.grid.open_result(folder / "killed.nc")
    assert "Kept." in result.attrs["warnings"]
    assert_same(expected, result)


def test_a_cluster_that_loses_a_worker_gives_the_same_bits(folder, expected):
    quiet = ["--host", "127.0.0.1", "--no-dashboard", "--scheduler-file", "cluster.json"]
    ports = ["--port", "0", "--dashboard-address", "127.0.0.1:0"]
    with contextlib.ExitStack() as stack:
        stack.enter_context(process(folder, "distributed.cli.dask_scheduler", *quiet, *ports))
        worker = ["distributed.cli.dask_worker", *quiet, "--no-nanny", "--nthreads", "1"]
        workers = {
            each.pid: each for each in (stack.enter_context(process(folder, *worker)) for _ in "12")
        }
        cluster = folder / "cluster.json"
        wait_for(lambda: cluster.exists() and cluster.read_text().endswith("}"))
        address = json.loads(cluster.read_text())["address"]
        (folder / "trap").touch()
        with process(folder, *f"{COMMAND} --scheduler {address} -o cluster.zarr".split()) as client:
            wait_for((folder / "caught").exists)
            workers[int((folder / "caught").read_text())].kill()
            assert client.wait(180) == 0
    (folder / "caught").unlink()
    assert_same(expected, ent.grid.open_result(folder / "cluster.zarr"))


class Fussy(Scheme, process="phenology", name="fussy", every="day"):
    """Fails at one longitude, on the second day."""

    longitude = reads("longitude")
    display = writes("leaf_display")

    def step(self):
        if (self.longitude == 2.5).any() and self.now.day_of_year == 182:
            raise ZeroDivisionError("no leaves here")
        self.display[:] = 0.5


def test_cells_that_fail_are_named_and_the_rest_finish(expected):
    weather = grids.weather(days=3)
    weather["tas"][30, 0, 0] = 999.0
    with pytest.warns(ent.EntWarning, match="3 cells failed, and 3 finished"):
        result = run(weather, schemes={"phenology": Fussy})
    failed = ent.grid.failures(result)
    assert failed[["lat", "lon"]].values.tolist() == [[44, -2.5], [44, 2.5], [46, 2.5]]
    assert "999" in failed["cause"][0]
    assert "no leaves here" in failed["cause"][1]
    assert "phenology.fussy" in failed["cause"][1]
    finished = result["status"] == 1
    assert finished.values.tolist() == [[False, True, False], [True, True, False]]
    np.testing.assert_array_equal(result["gpp"], expected["gpp"].where(finished))


def test_a_run_in_which_every_cell_fails_is_an_error(tmp_path):
    with pytest.raises(ent.SimulationError, match="Every cell failed"):
        run(grids.weather(lons=[2.5], days=3), tmp_path / "a.nc", schemes={"phenology": Fussy})
    assert not list(tmp_path.iterdir())
