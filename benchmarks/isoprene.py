"""Isoprene against the MOFLUX record: an oak forest in Missouri, 11 days of the 2012 drought.

The model spins up on the tower's weather of 2004 to 2011, runs through 2012 up to the record, and
then takes the record's weather and leaf area. "moist" starts at the record, from a wet soil.

python benchmarks/isoprene.py [--preset P] [--plot FIGURE.png]
"""

import argparse

import pandas as pd
from _towers import data_folder, local_table, skill

import ent

PLACE = {"lat": 38.7441, "lon": -92.2, "elevation": 219}
SCHEMES = ("ps", "megan", "megan21")
MILLIGRAMS_AN_HOUR = 1e6 * 3600
COLUMNS = {
    "AirTem(degreeC)": "tas (degC)",
    "RH(%)": "hurs (%)",
    "PPFD(umol/m2/s)": "ppfd (umol m-2 s-1)",
    "WSD(m/s)": "sfcWind (m s-1)",
    "LAI": "lai",
}


def record():
    table = pd.read_csv(data_folder() / "process/Met_HourlyData_2012_moflux_Kc.csv.gz")
    hours = (table["Day"] - 1) * 24 + table["Hour"]
    return table.set_index(pd.Timestamp("2012-01-01") + pd.to_timedelta(hours, unit="h"))


def earlier_weather(start, end):
    path = data_folder() / "formats/US-MOz_forcing.nc4"
    options = {"clock": "utc", "calendar": "standard", "utc_offset": -6}
    return ent.read_forcing(path, **options, start=start, end=end).assign(lai=float("nan"))


def simulate(table, preset, scheme, history):
    weather = table[list(COLUMNS)].rename(columns=COLUMNS)
    forcing = ent.read_forcing(weather, **PLACE, utc_offset=-6, stamp="start", constants={"pr": 0})
    site = ent.Site.from_igbp("DBF", **PLACE, canopy_height=24, reference_height=32)
    model = ent.Model(site, preset, {"bvoc": scheme, "phenology": "prescribed"})
    if history:
        model.spin_up(history[0])
        model.run(history[1], "gpp", every="year")
    return local_table(model.run(forcing, "emiisop"))["emiisop"] * MILLIGRAMS_AN_HOUR


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--preset", default="yibs")
    parser.add_argument("--plot")
    arguments = parser.parse_args()
    table = record()
    drought = earlier_weather("2004", "2011"), earlier_weather("2012", "2012-07-17")
    series = pd.DataFrame(
        {
            scheme + suffix: simulate(table, arguments.preset, scheme, history)
            for suffix, history in (("", drought), (", moist", None))
            for scheme in SCHEMES
        }
    ).assign(tower=table["Isop(mg/m2/h)"])
    hourly = series.dropna().resample("h").mean().dropna()
    scores = {name: skill(hourly[name], hourly["tower"]) for name in hourly.columns[:-1]}
    print(f"{len(hourly)} hours, whose mean is {hourly['tower'].mean():.2f} mg m-2 h-1")
    print(pd.DataFrame(scores).T.round(2).to_string())
    if arguments.plot:
        axes = series[[*SCHEMES, "tower"]].plot(
            figsize=(9, 3), style=["-", "-", "-", "k."], ms=3, lw=1
        )
        axes.set_ylabel("isoprene, mg m$^{-2}$ h$^{-1}$")
        axes.figure.savefig(arguments.plot, dpi=100, bbox_inches="tight")


if __name__ == "__main__":
    main()
