"""What the grid benchmarks share: the global example beside its data, and a measured command."""

import resource
import shutil
import subprocess
import sys
import time
from pathlib import Path

import attrs
import psutil
from _towers import data_folder

EXAMPLE = Path(__file__).parents[1] / "examples" / "global.toml"


def example_in(folder):
    """A copy of the example, with the data where it expects them."""
    if not (folder / "grids").exists():
        (folder / "grids").symlink_to(data_folder() / "grids")
    return Path(shutil.copy(EXAMPLE, folder))


@attrs.frozen
class Cost:
    """Seconds, and the peak of the resident memory of all processes together, in MB."""

    wall: float
    cpu: float
    memory: float


def _resident(process):
    try:
        return sum(each.memory_info().rss for each in (process, *process.children(recursive=True)))
    except psutil.Error:
        return 0


def ent_grid(*arguments):
    """Run the command, and measure it."""
    before, began, peak = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter(), 0
    command = [sys.executable, "-m", "ent", "grid", *map(str, arguments)]
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        while process.poll() is None:
            peak = max(peak, _resident(process))
            time.sleep(0.2)
        if process.returncode:
            sys.exit(process.stderr.read().decode())
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return Cost(time.perf_counter() - began, cpu, peak / 1e6)
