"""The share of GPP and transpiration that ozone takes at the forest towers.

Each run starts from the ozone-free equilibrium, and ozone is constant.

python benchmarks/ozone.py [--preset P]
"""

import argparse

import pandas as pd
from _towers import towers

import ent

SCHEMES = {
    "s2007 low": ("s2007", {}),
    "s2007 high": ("s2007", {"ozone.s2007.sensitivity": "high"}),
    "lma": ("lma", {}),
}
OUTPUTS = ["gpp", "tran", "ozone_dose_rate", "ozone_deposition_velocity"]
DOSE_A_YEAR = 1e-6 * 365.25 * 86400  # mmol m-2 from nmol m-2 s-1


def losses(tower, preset):
    forcing = tower.forcing()
    for label, (scheme, parameters) in SCHEMES.items():
        clean = ent.Model(tower.site(), preset, {"ozone": scheme}, parameters)
        clean.spin_up(forcing.assign(ozone=0.0))
        base, *polluted = (
            clean.copy().run(forcing.assign(ozone=ppb), OUTPUTS, every="day").mean("time")
            for ppb in (0.0, 40.0, 60.0)
        )
        for ppb, mean in zip((40, 60), polluted, strict=True):
            yield {
                "tower": f"{tower.name} {tower.about['igbp']}",
                "scheme": label,
                "ppb": ppb,
                "GPP loss %": float(100 * (1 - mean["gpp"] / base["gpp"])),
                "transpiration loss %": float(100 * (1 - mean["tran"] / base["tran"])),
                "POD1 mmol m-2": float(mean["ozone_dose_rate"] * DOSE_A_YEAR),
                "deposition cm s-1": float(100 * mean["ozone_deposition_velocity"]),
            }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--preset", default="yibs")
    preset = parser.parse_args().preset
    rows = [row for each in towers(("US-MMS", "US-Ha1", "FI-Hyy")) for row in losses(each, preset)]
    print(pd.DataFrame(rows).round(2).to_string(index=False))
    print("Yue & Unger (2015): 4 to 8 % of GPP in the eastern US, and 5 to 11 % as LAI responds.")


if __name__ == "__main__":
    main()
