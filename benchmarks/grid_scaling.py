"""How the cost of a grid run grows with its cells, its period and its workers.

Each run is a box of the half-degree BIOME4 climate over inland Asia, hourly, under `imaple`, with
the Ent surface. A run of one cell for one year shows what it costs to start.
Any other flag goes to `ent grid`.
"""

import argparse
import tempfile
from pathlib import Path

from _grids import ent_grid
from _towers import data_folder

import ent

ROWS = 8  # of the box


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cells", type=int, default=64, help="of the small run: 16, 32, ...")
    options, others = parser.parse_known_args()
    few = options.cells
    grids = data_folder() / "grids"
    inputs = [
        grids / "met/BIOME4_inputdata.nc",
        "--surface",
        grids / "surface/ent_surface_144x90.nc",
    ]
    common = [*inputs, "--preset", "imaple", "--every", "month", "--no-spin-up", "--overwrite"]
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch, "run.zarr")

        def run(cells, years=1, workers=1):
            rows = min(cells, ROWS)
            box = f"50,{50 + rows / 2},60,{60 + cells / rows / 2}"
            period = ["--start", 2005, "--end", 2004 + years, "--workers", workers]
            cost = ent_grid(*common, *others, *period, "--region", box, "-o", output)
            ran = int((ent.grid.open_result(output)["status"] == 1).sum())
            print(
                f"| {ran} | {years} | {workers} | {cost.wall:.1f} | {cost.cpu:.1f} |"
                f" {cost.memory:.0f} |",
                flush=True,
            )
            return cost

        print("| cells | years | workers | wall, s | CPU, s | memory, MB |")
        start, small, large, long = run(1), run(few), run(10 * few), run(few, years=10)
        paired = run(10 * few, workers=2)
    for label, cost in (("the cells", large), ("the years", long)):
        print(
            f"Ten times {label}: {(cost.cpu - start.cpu) / (small.cpu - start.cpu):.1f} times the"
            f" CPU time beyond starting, and {cost.memory / small.memory:.2f} times the memory."
        )
    print(f"A cell and year: {(long.cpu - small.cpu) / (few * 9) * 1000:.0f} ms of CPU.")
    beyond = (large.wall - start.wall) / (paired.wall - start.wall)
    print(
        f"Two workers: {large.wall / paired.wall:.2f} times as fast, {beyond:.2f} beyond starting."
    )


if __name__ == "__main__":
    main()
