"""How much more the canopy takes up under cloud than under a clear sky, at the same shortwave.

Steps of the three most productive months are binned by shortwave, and the gain is the ratio of
cloudy to clear uptake over the bins. Few towers give GPP by step, so for tower and model alike it
is the mean NEE of the nights within a week less the step's NEE. Cloud also cools and moistens the
air, and the gain holds that too. "always diffuse" is the model with all light diffuse under any
sky, which leaves only those other effects.

python benchmarks/diffuse_light.py [--preset P] [--use process=scheme]...
"""

import argparse

import numpy as np
import pandas as pd
from _towers import MICROMOLES, local_table, towers

import ent

BINS = np.arange(200, 601, 50)  # W m-2
CLOUDY, CLEAR = 0.45, 0.6  # shortwave over that above the atmosphere
FEWEST = 10  # steps of each kind in a bin
OUTPUTS = ["nee", "rsds", "shortwave_top_of_atmosphere"]


def uptake(nee, dark):
    nights = nee.where(dark).rolling("15D", center=True, min_periods=20).mean()
    return nights - nee


def gain(gpp, shortwave, clearness):
    """In per cent."""
    cloudy, clear = (
        gpp[chosen].groupby(pd.cut(shortwave[chosen], BINS), observed=False).agg(["mean", "count"])
        for chosen in (clearness < CLOUDY, clearness > CLEAR)
    )
    filled = (cloudy["count"] >= FEWEST) & (clear["count"] >= FEWEST)
    if not filled.any():
        return np.nan
    return 100 * (cloudy["mean"][filled].sum() / clear["mean"][filled].sum() - 1)


def gains(tower, preset, schemes):
    observed = tower.observed()
    if "NEE_VUT_REF" not in observed:
        return None
    forcing = tower.forcing()
    fluxes = {}
    for label, added in (("model", 0), ("always diffuse", 1)):
        parameters = {"diffuse_light.spitters.added_diffuse": added}
        model = ent.Model(tower.site(), preset, schemes, parameters)
        model.spin_up(forcing, years=10)
        steps = local_table(model.run(forcing, OUTPUTS))
        fluxes[label] = steps["nee"] * MICROMOLES
    measured = observed["NEE_VUT_REF"].reindex(steps.index)
    above = steps["shortwave_top_of_atmosphere"]
    gpp = pd.DataFrame(
        {
            label: uptake(nee.where(measured.notna()), above == 0)
            for label, nee in {"tower": measured, **fluxes}.items()
        }
    )
    best = gpp["tower"].groupby(gpp.index.month).mean().nlargest(3).index
    gpp = gpp.where(pd.Series(gpp.index.month.isin(best), gpp.index), axis=0)
    return {label: gain(gpp[label], steps["rsds"], steps["rsds"] / above) for label in gpp}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--preset", default="yibs")
    parser.add_argument("--use", action="append", default=[])
    arguments = parser.parse_args()
    schemes = dict(each.split("=") for each in arguments.use)
    rows = {
        f"{tower.name} {tower.about['igbp']}": found
        for tower in towers()
        if (found := gains(tower, arguments.preset, schemes))
    }
    table = pd.DataFrame(rows).T.dropna()
    table.loc["median"] = table.median()
    print(f"Gain in uptake under cloud, %\n{table.round(0).to_string()}")


if __name__ == "__main__":
    main()
