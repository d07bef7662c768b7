"""Leaf-out and leaf fall at Harvard Forest, against O'Keefe's record of tagged trees (HF003).

python benchmarks/phenology.py [--figure OUT.png]
"""

import argparse

import pandas as pd
from _towers import data_folder, local_table, skill, towers
from matplotlib.figure import Figure

import ent

SPECIES = ("QURU", "ACRU")  # red oak and red maple, which dominate round the tower
EVENTS = [("leaf-out", 20), ("leaf-out", 50), ("leaf-out", 80)]
EVENTS += [("fall", 80), ("fall", 50), ("fall", 20)]
# Kim et al. (2015), Table 5: RMSE in days over 1994 to 2002.
PAPER = dict(zip(EVENTS, (5.71, 3.00, 9.18, 9.91, 15.09, 17.52), strict=True))
RUNS = {
    "yibs": ("yibs", {}),
    "yibs, phenology=ent": ("yibs", {"phenology": "ent"}),
    "ent": ("ent", {}),
}


def observed(name, column):
    """A percentage by day: the mean of the species, each the mean of its trees."""
    table = pd.read_csv(data_folder() / "process" / name, encoding="latin-1", low_memory=False)
    table = table.assign(date=pd.to_datetime(table["date"]), species=table["tree.id"].str[:4])
    table[column] = pd.to_numeric(table[column], errors="coerce")  # a few cells hold remarks
    table = table[table["species"].isin(SPECIES)]
    by_tree = table.pivot_table(column, "date", ["species", "tree.id"]).resample("D").mean()
    by_tree = by_tree.groupby(by_tree.index.year).transform(
        lambda year: year.interpolate(limit_area="inside").ffill().bfill()
    )
    return by_tree.T.groupby("species").mean().mean()


def observed_leaves():
    """Leaf size in spring, and the leaves that remain in autumn, as Kim et al. take them."""
    spring = observed("hf003-03-spring.csv.gz", "lfin")
    autumn = 100 - observed("hf003-04-fall.csv.gz", "lfall")
    return pd.concat([spring[spring.index.month < 8], autumn[autumn.index.month >= 8]]).sort_index()


def simulated_leaves(tower, forcing, preset, schemes):
    """Leaf area as a percentage of the year's greatest."""
    site = tower.site()
    site.patches = [ent.Patch(1.0, [ent.Cohort("cold_broadleaf_early")])]
    model = ent.Model(site, preset, schemes)
    model.spin_up(forcing, years=8)
    lai = local_table(model.run(forcing, "lai", every="day"))["lai"]
    return 100 * lai / lai.groupby(lai.index.year).transform("max")


def dates(leaves):
    """By year, the day on which leaves first reach each level, and the last on which they do."""
    found = {}
    for year, series in leaves.groupby(leaves.index.year):
        for season, level in EVENTS:
            days = series.index.day_of_year[series >= level]
            found[year, season, level] = days[0 if season == "leaf-out" else -1]
    return pd.Series(found).unstack([1, 2])


def draw(curves, path):
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    axes = figure.subplots()
    for name, leaves in curves.items():
        axes.plot(leaves, label=name, **({"color": "k", "lw": 2} if name == "observed" else {}))
    axes.set_ylabel("Leaf area (% of greatest)")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=len(curves), frameon=False)
    figure.savefig(path, dpi=100)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--figure")
    arguments = parser.parse_args()
    (tower,) = towers(["US-Ha1"])
    forcing = tower.forcing()
    curves = {name: simulated_leaves(tower, forcing, *run) for name, run in RUNS.items()}
    truth = observed_leaves().reindex(curves["yibs"].index)
    seen = dates(truth)
    rows = {("observed", "mean day"): seen.mean()}
    for name, leaves in curves.items():
        ours = dates(leaves)
        rows[name, "bias"] = (ours - seen).mean()
        rows[name, "rmse"] = pd.Series({e: skill(ours[e], seen[e])["rmse"] for e in EVENTS})
    rows["Kim et al. 2015", "rmse"] = pd.Series(PAPER)
    print(f"Days, {seen.index[0]} to {seen.index[-1]}, at percentages of the greatest leaf area")
    print(pd.DataFrame(rows).T[EVENTS].round(1).to_string())
    if arguments.figure:
        draw({"observed": truth, **curves}, arguments.figure)


if __name__ == "__main__":
    main()
