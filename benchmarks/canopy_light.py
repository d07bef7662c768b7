"""The CPU time of each light scheme alone, a cohort and lit step, as the cohorts multiply.

python benchmarks/canopy_light.py
"""

import time

import numpy as np
import pandas as pd

import ent
from ent.testing import Rig

COHORT_STEPS = 480_000
LIGHT = {"cos_zenith": 0.7, "direct_par": 900, "diffuse_par": 300}


def nanoseconds(scheme, count):
    diameters = np.random.default_rng(0).uniform(2, 60, count)
    cohorts = [ent.Cohort("dbf", dbh=dbh, density=0.05 / count) for dbh in diameters]
    site = ent.Site(lat=45, lon=0, patches=[ent.Patch(1.0, cohorts)])
    rig = Rig(f"canopy_light.{scheme}", site=site, inputs={**LIGHT, "leaf_area_index": 5 / count})
    times = []
    for _ in range(3):
        start = time.process_time()
        rig.step(COHORT_STEPS // count)
        times.append(time.process_time() - start)
    return min(times) / COHORT_STEPS * 1e9


def main():
    table = pd.DataFrame(
        {
            scheme: {count: nanoseconds(scheme, count) for count in (10, 100, 1000)}
            for scheme in ("spitters", "acts")
        }
    ).rename_axis("cohorts")
    print(pd.concat({"ns": table, "over 10 cohorts": table / table.loc[10]}, axis=1).round(2))


if __name__ == "__main__":
    main()
