"""Monthly methane at the FLUXNET-CH4 wetlands, with one set of parameters for all.

Each is the stand of class WET, spun up on its own weather, with its water table where one is
measured. A month counts if the tower measured on at least ten of its days, and the model is
averaged over those same days. ``--fit`` searches the parameters that the papers omit, and scores
each site with the choice that the other sites make.
"""

import argparse
import itertools

import numpy as np
import pandas as pd
from _towers import Tower, data_folder, local_table, skill

import ent

NANOMOLES = 1e12 / 16.043  # from kg CH4
MONTH = 365.25 / 12 * 86400  # s
FEWEST_DAYS = 10
PATHS = ("methane_diffusion", "methane_ebullition", "methane_plant_transport")
CANDIDATES = {
    "imaple": {
        "plant_conductance": (0.01, 0.02, 0.03, 0.05, 0.1),
        "dormant_conductance": (0.0, 0.5, 1.0),
    },
    "q10": {"ratio": (0.02, 0.03, 0.04), "q10": (1.0, 2.0, 3.0, 4.0)},
}


class Wetland:
    def __init__(self, about, folder):
        if pd.isna(about["utc_offset"]):
            about["utc_offset"] = round(about["lon"] / 15)
        about["elevation"] = np.nan_to_num(about["elevation"])
        self.tower = Tower(about["site"], about, folder)
        self.forcing = self.tower.forcing()
        self.observed = self.tower.observed_daily()["FCH4"].dropna()
        is_short = len(self.tower.observed_daily()) < 365
        self.spin_up_forcing = self._generated_year() if is_short else self.forcing

    def _generated_year(self):
        """For a record too short to cycle: its monthly means, with absent months interpolated."""
        means = self.forcing[["tas", "pr", "rsds"]].groupby("time.month").mean()
        year = {
            name: np.interp(range(1, 13), means["month"], each, period=12)
            for name, each in means.items()
        }
        normals = ent.MonthlyNormals(
            temperature=year["tas"], precipitation=year["pr"] * MONTH, shortwave=year["rsds"]
        )
        return ent.generate_weather(
            normals, **{key: self.tower.about[key] for key in ("lat", "lon")}
        )

    def months(self, preset, scheme, trials, outputs=()):
        """For each set of parameters, the model and the tower in nmol m-2 s-1."""
        choices = {"methane": scheme}
        spun_up = ent.Model(self.tower.site(), preset, choices)
        spun_up.spin_up(self.spin_up_forcing)
        for parameters in trials:
            settings = {f"methane.{scheme}.{name}": value for name, value in parameters.items()}
            model = ent.Model(self.tower.site(), preset, choices, settings)
            # Methane changes no other store, so one spin-up serves once its own has settled.
            model._state = spun_up._state.copy()
            if parameters:
                model.run(self.spin_up_forcing, "wetlandCH4", "year", years=2)
            days = local_table(model.run(self.forcing, ["wetlandCH4", *outputs], every="day"))
            pairs = (days * NANOMOLES).assign(tower=self.observed).dropna().resample("MS")
            yield pairs.mean()[pairs.size() >= FEWEST_DAYS]


def site_scores(months):
    scores = pd.DataFrame(
        {
            name: {"months": len(each), **each.mean(), **skill(each["wetlandCH4"], each["tower"])}
            for name, each in months.items()
        }
    ).T
    # Too much methane is a positive bias, even where the tower's mean is below zero.
    return scores.assign(bias=scores["bias"] * np.sign(scores["tower"]))


def summary(months):
    scores, pooled = site_scores(months), pd.concat(months)
    together = skill(pooled["wetlandCH4"], pooled["tower"])
    return (
        f"median R {scores['r'].median():.3f}, median bias {scores['bias'].median():+.0%}, "
        f"median |bias| {scores['bias'].abs().median():.0%}; "
        f"all months together R {together['r']:.2f}, bias {together['bias']:+.0%}"
    )


def misfit(scores):
    return 1 - scores["r"].median() + 0.1 * abs(scores["bias"].median())


def fit(wetlands, preset, scheme):
    grid = CANDIDATES[scheme]
    trials = [dict(zip(grid, each, strict=True)) for each in itertools.product(*grid.values())]
    by_site = [each.months(preset, scheme, trials) for each in wetlands.values()]
    runs = [dict(zip(wetlands, run, strict=True)) for run in zip(*by_site, strict=True)]
    scores = [site_scores(run) for run in runs]
    for trial, run in zip(trials, runs, strict=True):
        print(f"{list(trial.values())}: {summary(run)}")
    print("Best:", trials[np.argmin([misfit(each) for each in scores])])
    left_out = {
        name: runs[np.argmin([misfit(each.drop(name)) for each in scores])][name]
        for name in wetlands
    }
    print("Each site left out of its fit:", summary(left_out))


def draw(months, path):
    import matplotlib.pyplot as plt

    figure, axes = plt.subplots(4, 3, figsize=(11, 8), layout="constrained")
    for axis, (name, each) in zip(axes.flat, months.items(), strict=False):
        spaced = each.asfreq("MS")
        years = spaced.index.year + (spaced.index.month - 0.5) / 12
        axis.plot(years, spaced["tower"], "k.", label="tower")
        axis.plot(years, spaced["wetlandCH4"], label="Ent")
        axis.set_title(name)
        axis.ticklabel_format(useOffset=False)
        axis.locator_params(nbins=4)
    axes.flat[0].legend()
    figure.supylabel("methane, nmol m$^{-2}$ s$^{-1}$")
    figure.savefig(path, dpi=80)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--preset", default="imaple")
    parser.add_argument("--scheme", default="imaple", choices=CANDIDATES)
    parser.add_argument("--fit", action="store_true")
    parser.add_argument("--figure", help="a PNG file to draw the months in")
    options = parser.parse_args()
    folder = data_folder() / "wetlands"
    rows = pd.read_csv(folder / "sites.csv").to_dict("records")
    wetlands = {row["site"]: Wetland(row, folder) for row in rows}
    if options.fit:
        fit(wetlands, options.preset, options.scheme)
        return
    paths = PATHS if options.scheme == "imaple" else ()
    months = {
        name: next(each.months(options.preset, options.scheme, [{}], paths))
        for name, each in wetlands.items()
    }
    print(site_scores(months).round(2).to_string())
    print(summary(months))
    print("iMAPLE, over its own sites together (Yue et al. 2024): R 0.68, bias -28%")
    if options.figure:
        draw(months, options.figure)


if __name__ == "__main__":
    main()
