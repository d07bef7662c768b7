"""The global example: its cost, its totals beside the papers', and its scores.

    python benchmarks/grid_global.py                               # all cells
    python benchmarks/grid_global.py --preset default --stride 8   # one cell in 64
    python benchmarks/grid_global.py --stride 4 --variants         # MEGAN, ozone, EC-LUE

Any other flag goes to `ent grid`.
"""

import argparse
import math
import tempfile
from pathlib import Path

from _grids import ent_grid, example_in
from _towers import data_folder

import ent

# Variable: name, kg or m2 in its unit, and the papers' total.
TOTALS = {
    "gpp": ("GPP, Pg C", 1e12, "125 to 130"),
    "npp": ("NPP, Pg C", 1e12, ""),
    "rh": ("Rh, Pg C", 1e12, "73.2"),
    "nbp": ("NBP, Pg C", 1e12, ""),
    "evspsbl": ("ET, 1000 km3", 1e15, ""),
    "emiisop": ("isoprene, Tg", 1e9, "550"),
    "wetlandCH4": ("methane, Tg", 1e9, "153"),
    "burntFractionAll": ("burned area, Mha", 1e10, "507"),
    "cVeg": ("vegetation, Pg C", 1e12, ""),
    "cSoil": ("soil, Pg C", 1e12, ""),
}
REFERENCES = {
    "gpp_FLUXCOM_mean.nc": "gpp",
    "lai_AVHRR_mean.nc": "lai",
    "et_GLEAM4.2a_2004.nc": "evspsbl",
    "le_FLUXCOM_2004-2005.nc": "hfls",
    "sh_FLUXCOM_2004-2005.nc": "hfss",
    "biomass_Saatchi2011.nc": "cVeg",
}
SCALARS = ("model_mean", "reference_mean", "spatial_correlation", "bias_score", "overall_score")
VARIANTS = {
    "MEGAN": "--use bvoc=megan",
    "ozone, LMA": "--use ozone=lma --constant ozone=30",
    "ozone, S2007": "--use ozone=s2007 --constant ozone=30",
    "EC-LUE": "--preset ec_lue",
    "satellite LAI": "--use phenology=prescribed",
    "hourly": "--step 3600",
}


def print_totals(result):
    sums = ent.grid.totals(result, names=[name for name in TOTALS if name in result])
    sums = sums.isel(year=0).sum([dim for dim in sums.dims if dim == "pft"])
    print("| total a year | " + " | ".join(sums["region"].values) + " | papers |")
    print(
        "| land, million km2 | " + " | ".join(f"{a:.1f}" for a in sums["land_area"].values / 1e12)
    )
    for name, (label, size, papers) in TOTALS.items():
        if name in sums:
            amounts = " | ".join(f"{each:.1f}" for each in sums[name].values / size)
            print(f"| {label} | {amounts} | {papers} |")


def print_scores(result):
    print("| reference | units | " + " | ".join(SCALARS) + " |")
    for file, variable in REFERENCES.items():
        if variable in result:
            score = ent.scoring.score(result, data_folder() / "grids/ref" / file, variable)
            figures = " | ".join(f"{score.scalars.get(name, math.nan):.3g}" for name in SCALARS)
            print(f"| {file} | {score.units} | {figures} |", flush=True)


def print_variants(base, run):
    def total(result, name):
        return float(ent.grid.totals(result, names=[name])[name].sel(region="all").sum())

    for label, flags in {"as above": None, **VARIANTS}.items():
        result = base if flags is None else run(label, *flags.split())[0]
        gpp = total(result, "gpp")
        isoprene = f"{total(result, 'emiisop') / 1e9:.0f}" if "emiisop" in result else ""
        change = 100 * (gpp / total(base, "gpp") - 1)
        print(
            f"| {label} | GPP {gpp / 1e12:.1f} | {change:+.1f} % | isoprene {isoprene} |",
            flush=True,
        )


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--preset", default="imaple")
    parser.add_argument("--stride", type=int, default=1, help="run every n-th row and column")
    parser.add_argument("--variants", action="store_true", help="also run other schemes")
    parser.add_argument("--keep", type=Path, help="a folder for the results, from which to resume")
    options, others = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(exist_ok=True)
        common = [example_in(folder), "--preset", options.preset, "--stride", options.stride]

        def run(label, *flags):
            path = folder / f"{label}.zarr"
            cost = ent_grid(*common, *others, *flags, "-o", path)
            return ent.grid.open_result(path), cost

        result, cost = run("global")
        print(
            f"{int((result['status'] == 1).sum())} cells ran and {len(ent.grid.failures(result))}"
            f" failed: {cost.wall:.0f} s, {cost.cpu:.0f} s of CPU, {cost.memory:.0f} MB"
        )
        print_totals(result)
        if options.variants:
            print_variants(result, run)
        if options.stride == 1:
            print_scores(result)


if __name__ == "__main__":
    main()
