"""The 8-day GPP of the ec_lue preset at every tower that has LAI or fAPAR, with no fitting.

python benchmarks/ec_lue.py [--plot FIGURE.png]
"""

import argparse

import numpy as np
import pandas as pd
from _rsofun import rsofun_towers
from _towers import GRAMS_A_DAY, data_folder, local_table, skill

import ent

LEAST_DAYS = 6  # of eight, with both leaf area and a tower's GPP
DRY = {"constants": {"pr": 0}, "max_gap": 400}


def daily_gpp(observed):
    """In g C m-2 d-1, on the days whose NEE was mostly measured or well filled."""
    table = local_table(observed)
    return table["gpp"].where(table["gpp_qc"] <= 2).resample("D").mean() * GRAMS_A_DAY


def modis_series(table, name):
    dates = pd.to_datetime(table["Date"], format="%m/%d/%Y") + pd.Timedelta(days=4)
    lai = pd.Series(table[name].to_numpy(), dates).dropna()
    return lai.rolling(3, center=True, min_periods=1).median().resample("D").mean().interpolate()


def fluxnet_towers(folder):
    """Those with leaf area in their own files, or in the table of MODIS extracts."""
    modis = pd.read_csv(folder / "process/MODIS_LAI_8day_QC.csv.gz")
    for group in ("towers", "towers_daily"):
        for about in pd.read_csv(folder / group / "sites.csv").to_dict("records"):
            name, path = about["site"], folder / group / about["forcing"]
            if "LAI" in pd.read_csv(path, nrows=0):
                extra = None
            elif name in modis and modis[name].any():
                extra = modis_series(modis, name).to_frame("lai")
            else:
                continue
            place = {key: about[key] for key in ("lat", "lon", "utc_offset", "elevation")}
            observed = ent.read_observations(
                folder / group / about["observations"], utc_offset=about["utc_offset"]
            )
            if "gpp" in observed:
                forcing = ent.read_forcing(path, **place, extra=extra, **DRY)
                yield name, about["igbp"], forcing, daily_gpp(observed)


def eight_day_means(igbp, forcing, observed):
    leaves = forcing["lai" if "lai" in forcing else "fapar"].notnull().to_numpy()
    forcing = forcing.isel(time=slice(leaves.argmax(), len(leaves) - leaves[::-1].argmax()))
    site = ent.Site.from_igbp(igbp, lat=forcing.attrs["lat"], lon=forcing.attrs["lon"])
    result = ent.Model(site, "ec_lue").run(forcing, "gpp", every="day")
    days = pd.DataFrame({"model": local_table(result)["gpp"] * GRAMS_A_DAY, "tower": observed})
    days = days.dropna()
    periods = days.groupby([days.index.year, (days.index.day_of_year - 1) // 8])
    return periods.mean()[periods.size() >= LEAST_DAYS]


def scores(pairs):
    found = skill(*(pairs[name].reset_index(drop=True) for name in ("model", "tower")))
    return {
        "periods": len(pairs),
        "R2": found["r"] ** 2,
        "rmse": found["rmse"],
        "bias": found["bias"],
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot")
    plot = parser.parse_args().plot
    folder = data_folder()
    pairs = {
        f"{name} {igbp}": eight_day_means(igbp, forcing, observed)
        for name, igbp, forcing, observed in (*fluxnet_towers(folder), *rsofun_towers(folder))
    }
    table = pd.DataFrame({name: scores(each) for name, each in pairs.items()}).T
    pooled = pd.concat(pairs.values())
    table = pd.concat([table, table.agg(["mean", "median"])])
    table.loc["pooled"] = scores(pooled)
    print(table.round(2).to_string())
    print("Zheng et al. (2020): a mean R2 of 0.81 within the towers that it was fitted to.")
    if plot:
        axes = pooled.plot.scatter("tower", "model", s=3, alpha=0.3, figsize=(4, 4))
        axes.plot(*[np.array([0, pooled.max().max()])] * 2, "k", lw=0.8)
        axes.set_title("8-day GPP, g C m$^{-2}$ d$^{-1}$")
        axes.figure.savefig(plot, dpi=100, bbox_inches="tight")


if __name__ == "__main__":
    main()
