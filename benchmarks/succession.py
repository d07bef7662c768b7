"""Three centuries from bare ground on US-Ha1's weather, and how cost grows with cohorts.

Usage: python benchmarks/succession.py [FIGURE.png]
"""

import sys
import time

import numpy as np
from _towers import towers

import ent
from ent.figures import succession

YEARS = 300
PLACE = {"lat": 42.54, "lon": -72.17, "elevation": 340.0}


def from_bare_ground(forcing):
    model = ent.Model(ent.Site(**PLACE), preset="ent", schemes={"demography": "ed"})
    outputs = ["cVeg", "full_leaf_area_index", "nbp", "cLand"]
    began = time.process_time()
    result = model.run(forcing, outputs, every="year", by="cohort", years=YEARS)
    print(f"{YEARS} years took {time.process_time() - began:.1f} s of CPU")

    by_type = result[["cVeg", "full_leaf_area_index"]].groupby("pft").sum()
    early, late = (by_type["cVeg"].sel(pft=f"cold_broadleaf_{s}").values for s in ("early", "late"))
    leaf_area = by_type["full_leaf_area_index"].sum("pft").values
    print("year   early    late  (kg C m-2)   LAI")
    for year in (10, 25, 50, 100, 150, 200, 250, 300):
        print(f"{year:4d} {early[year - 1]:7.1f} {late[year - 1]:7.1f} {leaf_area[year - 1]:18.1f}")
    print(f"Late-successional trees lead from year {np.flatnonzero(early >= late)[-1] + 2}")
    print(f"At most {int(result['cVeg'].notnull().sum('cohort').max())} cohorts at a time")

    seconds = np.diff(result["time_bounds"].values)[:, 0].astype("timedelta64[s]").astype(float)
    gained, stock = float((result["nbp"] * seconds).sum()), float(result["cLand"][-1])
    print(f"Summed NBP differs from the final carbon by {abs(gained / stock - 1):.1e} of it")
    return result


def cost_of(cohorts, forcing):
    """Nanoseconds a step, at best, for one patch of this many cohorts."""
    stand = [
        ent.Cohort("cold_broadleaf_late", dbh=dbh, density=0.05 / cohorts)
        for dbh in np.linspace(5, 50, cohorts)
    ]
    model = ent.Model(ent.Site(**PLACE, patches=[ent.Patch(1.0, stand)]), preset="ent")
    times = []
    for _ in range(3):
        began = time.process_time()
        model.copy().run(forcing, ["gpp"], every="year")
        times.append(time.process_time() - began)
    return min(times) / forcing.sizes["time"] * 1e9


if __name__ == "__main__":
    weather = towers(["US-Ha1"])[0].forcing()
    history = from_bare_ground(weather)
    if sys.argv[1:]:
        succession(history, sys.argv[1])
    few, many = cost_of(10, weather), cost_of(100, weather)
    print(f"A step takes {few:.0f} ns at 10 cohorts and {many:.0f} at 100: {many / few:.1f} times")
