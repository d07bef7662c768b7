"""Time and memory of reading a wide half-hourly FLUXNET file, at two lengths.

Usage: python benchmarks/reading.py [--gzip]
"""

import gzip
import json
import logging
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from ent.forcing import air, generate_weather, read_forcing

PLACE = {"lat": 45.0, "lon": 15.0, "utc_offset": 1}
COLUMNS = 230
MOST_SECONDS, MOST_MEGABYTES = 5, 1000


def write_tower(path: Path, years: int) -> None:
    """Generated weather, spread among columns of numbers as long as FULLSET's."""
    weather = generate_weather(years=years, step=1800, **PLACE)
    stamps = (weather.time_bounds + np.timedelta64(1, "h")).dt.strftime("%Y%m%d%H%M").to_numpy()
    deficit = air.saturation_pressure(weather.tas) - air.vapour_pressure(weather.huss, weather.ps)
    drivers = pd.DataFrame(
        {
            "TIMESTAMP_START": stamps[:, 0],
            "TIMESTAMP_END": stamps[:, 1],
            "TA_F": weather.tas - air.FREEZING,
            "SW_IN_F": weather.rsds,
            "LW_IN_F": weather.rlds,
            "VPD_F": deficit / 100,
            "PA_F": weather.ps / 1000,
            "P_F": weather.pr * 1800,
            "WS_F": weather.sfcWind,
            "CO2_F_MDS": weather.co2,
            "TS_F_MDS_1": weather.tas - air.FREEZING,
            "SWC_F_MDS_1": 30 + weather.sfcWind,
        }
    )
    for name in ("TA", "SW_IN", "LW_IN", "VPD", "PA", "P", "WS"):  # candidates that go unused
        drivers[f"{name}_F_MDS"] = drivers[f"{name}_ERA"] = drivers[f"{name}_F"]
    others = COLUMNS - drivers.shape[1]
    random = np.random.default_rng(0)
    fillers = [
        ",".join(f"{value:.6g}" if index % 4 else "0" for index, value in enumerate(row))
        for row in random.normal(size=(97, others)) * 10
    ]
    heading, *rows = drivers.to_csv(index=False, float_format="%.3f").splitlines()
    with gzip.open(path, "wt", 1) if path.suffix == ".gz" else path.open("w") as stream:
        print(heading, *(f"OTHER_{index}" for index in range(others)), sep=",", file=stream)
        stream.writelines(f"{row},{fillers[index % 97]}\n" for index, row in enumerate(rows))


def measure(path: str) -> None:
    logging.getLogger("ent").disabled = True
    began = time.process_time()
    steps = read_forcing(path, **PLACE).sizes["time"]
    seconds = time.process_time() - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(json.dumps([steps, seconds, peak / (1e6 if sys.platform == "darwin" else 1e3)]))


def in_own_process(*arguments: object) -> str:
    command = [sys.executable, __file__, *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def main() -> int:
    times = []
    with tempfile.TemporaryDirectory() as folder:
        for years in (2, 20):
            path = Path(folder, "tower.csv.gz" if "--gzip" in sys.argv else "tower.csv")
            in_own_process("--write", path, years)
            steps, seconds, megabytes = json.loads(in_own_process("--read", path))
            times.append(seconds)
            print(
                f"{years:2} years, {steps:7,} rows, {path.stat().st_size / 1e6:3.0f} MB: "
                f"{seconds:.2f} s of CPU, {megabytes:.0f} MB at the peak"
            )
    print(f"Ten times the rows cost {times[1] / times[0]:.1f} times as much.")
    return int(seconds > MOST_SECONDS or megabytes > MOST_MEGABYTES)


if __name__ == "__main__":
    if "--write" in sys.argv:
        write_tower(Path(sys.argv[2]), int(sys.argv[3]))
    elif "--read" in sys.argv:
        measure(sys.argv[2])
    else:
        sys.exit(main())
