"""What ozone, BVOC, fire and methane add to the time of a run, and whether the budgets close.

A forest and a wetland each run over 10 hourly years.
The models take turns, and the median over the turns of the ratio of CPU times counts.

python benchmarks/optional_processes.py [--preset P]
"""

import argparse
import time

import numpy as np

import ent

ON = {"ozone": "lma", "bvoc": "ps", "fire": "imaple", "methane": "imaple"}
OFF = dict.fromkeys(ON, "none")
CASES = {
    "all off": OFF,
    "ozone": OFF | {"ozone": "lma"},
    "bvoc": OFF | {"bvoc": "ps"},
    "fire": OFF | {"fire": "imaple"},
    "methane": OFF | {"methane": "imaple"},
    "all on": ON,
    "and fire_effects": ON | {"fire_effects": "li"},
}
TURNS = 15


def compare(igbp, preset, forcing):
    site = ent.Site.from_igbp(igbp, lat=45, lon=0)
    models = {label: ent.Model(site, preset, schemes) for label, schemes in CASES.items()}
    times = {label: [] for label in models}
    for _ in range(TURNS):
        for label, model in models.items():
            began = time.process_time()
            result = model.run(forcing, ["gpp", "nbp", "evspsbl"], every="day")
            times[label].append(time.process_time() - began)
    off = np.array(times.pop("all off"))
    print(f"{igbp}: all off takes {off.min() / forcing.sizes['time'] * 1e9:.0f} ns a step")
    for label, each in times.items():
        print(f"  {label:16} {np.median(each / off) - 1:+.0%}")
    for key, value in result.attrs.items():
        if key.endswith("_budget_residual"):
            print(f"  {key.replace('_', ' ')}: {value:.1e}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--preset", default="imaple")
    preset = parser.parse_args().preset
    forcing = ent.generate_weather(lat=45, lon=0, years=10).assign(ozone=45.0)
    for igbp in ("DBF", "WET"):
        compare(igbp, preset, forcing)


if __name__ == "__main__":
    main()
