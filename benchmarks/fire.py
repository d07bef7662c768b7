"""The season and size of burning in the Pantanal, 2010 to 2012, on half-degree cells.

Three-hourly weather is generated from monthly temperature and rain (GSWP3-W5E5) and the usual
sunshine (BIOME4), and its humidity is shifted to meet the month's mean daily maximum of vapour
pressure deficit. Lightning is a monthly climatology, each cell is its commonest MODIS class, and
population and wind are the defaults. Nothing is fitted.
"""

import argparse

import numpy as np
import pandas as pd
import xarray as xr
from _towers import data_folder

import ent

YEARS = (2010, 2011, 2012)
STEP = 3 * 3600
DAY = 86400
WATER = 17


def read_cells(grids):
    """The monthly records of each cell of the biome, and its class and sunshine."""
    files = {"burnt": "burnt_area", "lightning": "lightning", "tas": "tas_mean"}
    files |= {"pr": "pr_mean", "vpd": "vpd_mean"}
    fields = {}
    for name, file in files.items():
        with xr.open_dataset(grids / "fire_pantanal" / f"{file}.nc") as source:
            (field,) = (each for each in source.values() if each.ndim == 3)
            fields[name] = field.reset_coords(drop=True).drop_vars("time").load()
    cells = xr.Dataset(fields).stack(site=("lat", "lon")).dropna("site").reset_index("site")
    with xr.open_dataset(grids / "met" / "BIOME4_inputdata.nc", decode_times=False) as climate:
        corners = {name: cells[name].variable - 0.25 for name in ("lat", "lon")}
        sunshine = climate["sun"].sel(corners, method="nearest").values / 1000
    classes = []
    with xr.open_dataset(grids / "surface" / "modis_igbp_0.1deg.nc") as cover:
        for lat, lon in zip(cells["lat"].values, cells["lon"].values, strict=True):
            box = cover["IGBP"].sel(
                lat=slice(lat - 0.25, lat + 0.25), lon=slice(lon - 0.25, lon + 0.25)
            )
            classes.append(int(pd.Series(box.values[box.values < WATER]).mode()[0]))
    return cells.assign(sunshine=(("month", "site"), sunshine), igbp=("site", classes))


def year_of_weather(cells, year):
    months = cells.isel(time=slice(12 * YEARS.index(year), 12 * YEARS.index(year) + 12))
    days = pd.date_range(str(year), periods=12, freq="MS").days_in_month.values
    normals = [
        ent.MonthlyNormals(
            temperature=each["tas"].values,
            precipitation=each["pr"].values * days * DAY,
            sunshine=each["sunshine"].values,
        )
        for each in (months.isel(site=site) for site in range(cells.sizes["site"]))
    ]
    place = {name: cells[name].values for name in ("lat", "lon")}
    seeds = year * 1000 + np.arange(len(normals))
    weather = ent.generate_weather(normals, **place, start_year=year, step=STEP, seed=seeds)

    month = weather["time"].dt.month.values - 1
    tas, huss, ps = (weather[name].values for name in ("tas", "huss", "ps"))
    saturation = 611.2 * np.exp(17.67 * (tas - 273.15) / (tas - 29.65))
    vapour = huss * ps / (0.622 + 0.378 * huss)
    peaks = (saturation - vapour).reshape(-1, DAY // STEP, len(normals)).max(axis=1)
    generated = pd.DataFrame(peaks).groupby(month[:: DAY // STEP]).mean().values
    vapour = np.clip(vapour + (generated - months["vpd"].values)[month], 100, saturation)
    weather["huss"].values = 0.622 * vapour / (ps - 0.378 * vapour)
    weather["lightning"] = ("time", "site"), months["lightning"].values[month]
    return weather


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--preset", default="imaple")
    parser.add_argument("--effects", default="none", help="the scheme for fire_effects")
    parser.add_argument("--figure", help="a PNG file to draw the months in")
    options = parser.parse_args()
    cells = read_cells(data_folder() / "grids")
    forcing = xr.concat([year_of_weather(cells, year) for year in YEARS], "time", "minimal")
    sites = [
        ent.Site.from_igbp(igbp, lat=lat, lon=lon)
        for igbp, lat, lon in zip(
            *(cells[key].values for key in ("igbp", "lat", "lon")), strict=True
        )
    ]
    model = ent.Model(sites, options.preset, {"fire": "imaple", "fire_effects": options.effects})
    model.spin_up(forcing, years=18)
    result = model.run(forcing, ["burntFractionAll", "fire_fuel_consumption"], every="month")

    starts = pd.date_range(str(YEARS[0]), periods=12 * len(YEARS), freq="MS")
    amounts = result.transpose("time", "site", ...)[["burntFractionAll", "fire_fuel_consumption"]]
    amounts = amounts * xr.DataArray(starts.days_in_month.values * DAY, dims="time")
    percent = {"Ent": 100 * amounts["burntFractionAll"].values, "satellite": cells["burnt"].values}
    area = np.cos(np.radians(cells["lat"].values))
    months = pd.DataFrame(
        {name: each @ area / area.sum() for name, each in percent.items()}, starts
    )
    season = months.groupby(starts.month).mean()
    print("Burned, % of the area\n", season.T.round(2).to_string())
    print(months.groupby(starts.year).sum().T.assign(mean=season.sum()).round(1).to_string())
    print("Peak month:", season.idxmax().to_dict())
    print("Share in July to October:", (season.loc[7:10].sum() / season.sum()).round(2).to_dict())
    across = np.corrcoef(*(each.sum(axis=0) for each in percent.values()))[0, 1]
    print(
        f"R over {len(months)} months {months.corr().iloc[0, 1]:.2f}, over the mean season "
        f"{season.corr().iloc[0, 1]:.2f}, across {len(sites)} cells {across:.2f}"
    )
    fuel = float(amounts["fire_fuel_consumption"].sum() / amounts["burntFractionAll"].sum())
    print(f"Fuel consumed: {fuel:.2f} kg C m-2 of burnt ground")
    if options.figure:
        axis = months.plot(ylabel="burned, % of the area a month", figsize=(7, 3))
        axis.figure.savefig(options.figure, dpi=90, bbox_inches="tight")


if __name__ == "__main__":
    main()
