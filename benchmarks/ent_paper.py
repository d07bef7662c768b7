"""The ent preset beside Table 6 of Kim et al. (2015), and the effect of frost hardening.

Usage: python benchmarks/ent_paper.py [FIGURE.png]
"""

import sys

import pandas as pd
from _towers import GRAMS_A_DAY, MICROMOLES, local_table, skill, towers
from matplotlib.figure import Figure

import ent

# Each tower's plant type (Table 3), and the paper's years, hourly R and RMSE, and daily R and
# RMSE of NEP with simulated leaf area and soil (Table 6, LSM-dveg).
PAPER = {
    "US-MMS": ("cold_broadleaf_late", "2002-2006", 0.86, 3.67, 0.91, 1.31),
    "US-Ha1": ("cold_broadleaf_early", "1994-2002", 0.89, 3.03, 0.85, 1.70),
    "FI-Hyy": ("evergreen_needleleaf_late", "1998", 0.92, 1.66, 0.86, 0.82),
}
# Where the paper's site values (Table D2, Sect. 3.1) differ from Ent's global set.
SITE_TRAITS = {
    "US-MMS": {"leaf_longevity": 0.75},
    "FI-Hyy": {"specific_leaf_area": 9.5, "leaf_longevity": 4.0, "typical_leaf_area_index": 3.9},
}
NOAH_MP = dict.fromkeys(
    ("interception", "surface_energy", "snow", "soil_water", "soil_heat"), "noah_mp"
)
SITE_PARAMETERS = {"US-Ha1": {"respiration.ent.maintenance_scale": 0.6}}


def simulate(tower, **schemes):
    """Hourly NEP and GPP after a spin-up, in µmol m-2 s-1, for the paper's stand."""
    pft = ent.pfts()[PAPER[tower.name][0]].derive("stand", **SITE_TRAITS.get(tower.name, {}))
    site, forcing = tower.site(), tower.forcing()
    site.patches = [ent.Patch(1.0, [ent.Cohort(pft)])]
    model = ent.Model(site, "ent", schemes, SITE_PARAMETERS.get(tower.name))
    model.spin_up(forcing)
    table = local_table(model.run(forcing, ["nee", "gpp"])).resample("h").mean() * MICROMOLES
    return pd.DataFrame({"nep": -table["nee"], "gpp": table["gpp"]})


def observed_nep(tower):
    return -tower.observed()["NEE_VUT_REF"].resample("h").mean()


def scores(tower, simulated, observed):
    """Hours are the measured ones. Days are the tower's gap-filled means."""
    hourly = skill(simulated, observed)
    days = -tower.observed_daily()["NEE_VUT_REF"] * MICROMOLES / GRAMS_A_DAY
    daily = skill(simulated.resample("D").mean(), days)
    return hourly["r"], hourly["rmse"], daily["r"], daily["rmse"]


def row(label, years, values):
    print(f"{label:<28}{years:<11}" + "".join(f"{value:8.2f}" for value in values))


def by_month(series, observed):
    series = series.reindex(observed.dropna().index)
    return series.groupby(series.index.month).mean()


if __name__ == "__main__":
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    print(f"{'NEP, µmol m-2 s-1':<39}{'hourly R':>8}{'RMSE':>8}{'daily R':>8}{'RMSE':>8}")
    for tower, axes in zip(towers(PAPER), figure.subplots(1, 3), strict=True):
        observed = observed_nep(tower)
        years = f"{observed.index[0].year}-{observed.index[-1].year}"
        runs = {"ent": simulate(tower), "Noah-MP": simulate(tower, **NOAH_MP)}
        if tower.name == "FI-Hyy":
            runs["no hardening"] = simulate(tower, frost_hardening="none")
        row(f"{tower.name} paper", PAPER[tower.name][1], PAPER[tower.name][2:])
        axes.plot(by_month(observed, observed), "ko", label="tower")
        for label, run in runs.items():
            row(f"{tower.name} {label}", years, scores(tower, run["nep"], observed))
            axes.plot(by_month(run["nep"], observed), label=label)
        if "no hardening" in runs:
            gpp = [runs[label]["gpp"] for label in ("ent", "no hardening")]
            spring = [each[each.index.month.isin([2, 3, 4])].mean() for each in gpp]
            print(
                f"Hardening cuts GPP by {1 - spring[0] / spring[1]:.0%} from February to April,"
                f" and by {1 - gpp[0].mean() / gpp[1].mean():.0%} over the year"
            )
        axes.set(title=tower.name, xlabel="Month", ylabel="NEP (µmol m$^{-2}$ s$^{-1}$)")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right", frameon=False)
    if sys.argv[1:]:
        figure.savefig(sys.argv[1], dpi=90)
