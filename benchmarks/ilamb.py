"""Ent's scores beside ILAMB's own, and whether ILAMB and a CF checker accept Ent's files.

    pip install ".[benchmarks]"
    ENT_TEST_DATA=... python benchmarks/ilamb.py [scores] [files] [memory] [--python PATH]

``--python`` is the interpreter of another environment that has ILAMB and the checker. Times are
CPU seconds from the files to the scores, without imports. The status is 1 if a target is missed.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import netCDF4
import numpy as np
import xarray as xr

import ent
from ent.scoring import score

TOLERANCE, LEAST_SPEED_UP, MOST_BYTES = 5e-4, 5, 2e9
SCORES = ("bias_score", "rmse_score", "phase_score", "iav_score", "spatial_score")
MONTH_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
PEAK_MEMORY = """
import resource, sys, time
from ent.scoring import score
began = time.process_time()
score(sys.argv[1], sys.argv[2], "gpp")
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(peak * (1 if sys.platform == "darwin" else 1024), time.process_time() - began)
"""


def output_of(*command: object) -> str:
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(done.stderr)
    return done.stdout.splitlines()[-1]


def ilamb(python: str, *arguments: object) -> dict[str, float]:
    return json.loads(output_of(python, Path(__file__).with_name("_ilamb_side.py"), *arguments))


def write_field(path: Path, degrees: float, years: int, seed: int, has_sea: bool = True) -> Path:
    """Made-up monthly GPP on a global grid, with a seasonal cycle, noise and perhaps seas."""
    random, edges = np.random.default_rng(seed), np.cumsum([54750, *MONTH_DAYS * years])
    lat, lon = (np.arange(-half + degrees / 2, half, degrees) for half in (90, 180))
    north, east = np.radians(lat)[:, None], np.radians(lon)
    size = 3e-8 * (0.2 + np.cos(north)) * random.uniform(0.7, 1.3, (lat.size, lon.size))
    is_sea = (np.sin(3 * east) * np.cos(4 * north) < 0.2) & has_sea
    with netCDF4.Dataset(path, "w") as file:
        for name, length in {"time": 12 * years, "lat": lat.size, "lon": lon.size, "nv": 2}.items():
            file.createDimension(name, length)
        for name, values in {"time": (edges[1:] + edges[:-1]) / 2, "lat": lat, "lon": lon}.items():
            file.createVariable(name, "f8", (name,))[:] = values
        file.createVariable("time_bnds", "f8", ("time", "nv"))[:] = np.c_[edges[:-1], edges[1:]]
        file["time"].setncatts(
            {"units": "days since 1850-01-01", "calendar": "noleap", "bounds": "time_bnds"}
        )
        gpp = file.createVariable("gpp", "f4", ("time", "lat", "lon"), fill_value=-999.0)
        gpp.units = "kg m-2 s-1"
        for month in range(12 * years):
            season = 1 + 0.7 * np.sin(month * np.pi / 6 + 0.5 * seed + north)
            values = size * season * random.uniform(0.8, 1.2, size.shape)
            gpp[month] = np.ma.masked_array(values, is_sea)
    return path


def classic_and_gbaf(folder: Path) -> tuple[Path, Path]:
    """ILAMB cannot read CLASSIC's units, and misplaces its months: both get a mended copy."""
    references = Path(os.environ["ENT_TEST_DATA"]) / "grids" / "ref"
    gbaf = references / "gpp_GBAF_north_america.nc"
    classic = xr.load_dataset(references / "model_gpp_CLASSIC_north_america.nc", decode_times=False)
    copy = xr.load_dataset(gbaf, decode_times=False)
    copy["gpp"] = copy["gpp"].copy(data=classic["gpp"].values)
    copy.to_netcdf(folder / "classic.nc")
    return folder / "classic.nc", gbaf


def scores(folder: Path, python: str) -> bool:
    made_up = write_field(folder / "2.nc", 2, 5, 1), write_field(folder / "1.nc", 1, 5, 2)
    cases = {"CLASSIC and GBAF": (classic_and_gbaf(folder), 5), "2° and 1°, 5 years": (made_up, 2)}
    is_met = True
    for name, (files, repeats) in cases.items():
        theirs, seconds = ilamb(python, "score", *files, repeats), []
        for _ in range(repeats):
            began = time.process_time()
            ours = score(*files, "gpp")
            seconds.append(time.process_time() - began)
        print(f"\n{name:24}{'Ent':>9}{'ILAMB':>9}")
        for key in SCORES:
            print(f"{key:24}{ours[key]:9.4f}{theirs[key]:9.4f}")
        speed_up = theirs["seconds"] / min(seconds)
        print(f"{'seconds':24}{min(seconds):9.3f}{theirs['seconds']:9.3f}  {speed_up:.1f}× faster")
        largest = max(abs(ours[key] - theirs[key]) for key in SCORES if key != "spatial_score")
        print(f"Largest difference but for the spatial score: {largest:.1e}")
        is_met &= largest < TOLERANCE and speed_up >= LEAST_SPEED_UP
    return is_met


def files(folder: Path, python: str) -> bool:
    weather = ent.generate_weather(lat=45, lon=5, years=2, seed=0)
    site = ent.Site.from_igbp("DBF", lat=45, lon=5)
    checker, is_met = Path(python).with_name("compliance-checker"), True
    for name, sites in (("site", site), ("batch", [site, site])):
        ent.write_result(ent.Model(sites).run(weather, every="month"), folder / f"{name}.nc")
    drivers = weather[["tas", "rsds", "rlds", "huss", "ps", "pr", "sfcWind"]].reset_coords(
        drop=True
    )
    cells = drivers.expand_dims(lat=[44.0, 46.0], lon=[4.0, 6.0]).transpose("time", ...)
    cells = cells.assign_coords(time_bounds=weather["time_bounds"].variable).drop_attrs(deep=False)
    ent.grid.run(cells, folder / "grid.nc", igbp="DBF", every="month", workers=1)
    # A batch keeps time first, as ILAMB needs, and CF only recommends otherwise.
    for name, criteria in (("site", "normal"), ("batch", "lenient"), ("grid", "normal")):
        path = folder / f"{name}.nc"
        result = xr.load_dataset(path)
        days = xr.DataArray(
            np.diff(result["time_bounds"])[:, 0] / np.timedelta64(1, "D"), dims="time"
        )
        print()
        for variable in ("gpp", "hfls", "tsl"):
            ours = float(result[variable].weighted(days).mean())
            theirs = ilamb(python, "read", path, variable)["mean"]
            print(f"{name}: mean {variable} is {ours:.5g}, and {theirs:.5g} as ILAMB reads it")
            is_met &= abs(theirs / ours - 1) < 2e-3  # ILAMB drops the 29th of February
        command = [str(checker), "--test=cf:1.11", f"--criteria={criteria}", str(path)]
        checked = subprocess.run(command, capture_output=True, text=True, check=False)
        print(f"{name}: CF-1.11, {criteria}:", checked.stdout if checked.returncode else "passed")
        is_met &= checked.returncode == 0
    return is_met


def memory(folder: Path, python: str) -> bool:
    pair = [write_field(folder / f"half{seed}.nc", 0.5, 30, seed, has_sea=False) for seed in (1, 2)]
    peak, seconds = map(float, output_of(sys.executable, "-c", PEAK_MEMORY, *pair).split())
    print(f"\n30 years by month at 0.5°, all cells valid: {peak / 1e9:.2f} GB, {seconds:.0f} s")
    return peak < MOST_BYTES


def main() -> None:
    parts = {each.__name__: each for each in (scores, files, memory)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; by default, all")
    parser.add_argument("--python", default=sys.executable)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        met = [parts[name](Path(folder), arguments.python) for name in arguments.parts or parts]
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
