"""How much annual GPP changes when a tower's weather is averaged to days, and split again.

Usage: ENT_TEST_DATA=FOLDER python benchmarks/daily_weather.py [PRESET]
"""

import logging
import os
import sys
import warnings
from pathlib import Path

import pandas as pd

import ent

MOST_CHANGE = 0.10


def as_days(path: Path) -> pd.DataFrame:
    """A tower's drivers as FLUXNET gives them by day: means, and the total of rain."""
    steps = pd.read_csv(path, na_values=[-9999]).filter(regex="_START|_F$|^CO2")
    days = steps.groupby((steps.pop("TIMESTAMP_START") // 10_000).rename("TIMESTAMP"))
    return days.mean().assign(P_F=days["P_F"].sum()).reset_index()


def annual_gpp(source: object, tower: pd.Series, preset: str) -> float:
    """g C m-2 a year, after spin-up."""
    place = tower[["lat", "lon", "elevation"]].to_dict()
    forcing = ent.read_forcing(source, utc_offset=tower["utc_offset"], **place)
    heights = tower[["canopy_height", "reference_height"]].dropna().to_dict()
    model = ent.Model(ent.Site.from_igbp(tower["igbp"], **place, **heights), preset)
    model.spin_up(forcing)
    return float(model.run(forcing, outputs=["gpp"])["gpp"].mean()) * 365.25 * 86400e3


def main(preset: str = "yibs") -> int:
    logging.getLogger("ent").disabled = True
    warnings.simplefilter("ignore", ent.EntWarning)
    folder = Path(os.environ["ENT_TEST_DATA"], "towers")
    changes = []
    print("tower   as measured  from days  change")
    for _, tower in pd.read_csv(folder / "sites.csv").iterrows():
        path = folder / tower["forcing"]
        fine, daily = (annual_gpp(source, tower, preset) for source in (path, as_days(path)))
        changes.append(daily / fine - 1)
        print(f"{tower['site']:8}{fine:11.0f}{daily:11.0f}{changes[-1]:+8.1%}")
    return int(max(map(abs, changes)) >= MOST_CHANGE)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
