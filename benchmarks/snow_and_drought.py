"""Draw the imaple preset through a subalpine snow season and two summer droughts.

python benchmarks/snow_and_drought.py OUT.png
"""

import argparse

from _towers import GRAMS_A_DAY, local_table, towers
from matplotlib.figure import Figure

import ent

# An output, its factor, the tower's column if it has one, and the label.
LATENT = ("hfls", 1, "LE_F_MDS", "latent heat (W m-2)")
DROUGHT = (
    ("mrso", 1, None, "soil water (mm)"),
    ("gpp", GRAMS_A_DAY, "GPP_NT_VUT_REF", "GPP (g C m-2 d-1)"),
    LATENT,
)
PANELS = {
    "US-NR1": (
        ("snw", 1, None, "snow water (mm)"),
        ("topsoil_temperature", 1, None, "topsoil temperature (K)"),
        LATENT,
    ),
    "FR-Pue": DROUGHT,
    "US-Me2": DROUGHT,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figure")
    path = parser.parse_args().figure
    figure = Figure(figsize=(12, 6), layout="constrained")
    grid = figure.subplots(3, len(PANELS), sharex="col")
    for column, tower in zip(grid.T, towers(PANELS), strict=True):
        forcing, model = tower.forcing(), ent.Model(tower.site(), "imaple")
        model.spin_up(forcing)
        panels, observed = PANELS[tower.name], tower.observed_daily()
        table = local_table(model.run(forcing, outputs=[each[0] for each in panels], every="day"))
        for axes, (name, factor, measured, label) in zip(column, panels, strict=True):
            if measured in observed:
                axes.plot(observed[measured].resample("5D").mean(), color="0.2", label="tower")
            axes.plot(table[name].resample("5D").mean() * factor, color="tab:red", label="Ent")
            axes.set_ylabel(label)
        column[0].set_title(tower.name)
    grid[-1, 0].legend(frameon=False)
    figure.autofmt_xdate()
    figure.savefig(path, dpi=70)


if __name__ == "__main__":
    main()
