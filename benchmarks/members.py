"""The cost of 1,000 members of one hourly year, and of one step through the BMI.

python benchmarks/members.py [--preset default]
"""

import argparse
import time

import numpy as np

import ent
from ent.coupling import Bmi
from ent.experiments import Experiment, ensemble

LAT, LON, MEMBERS, THREADS = 45.0, 0.0, 1000, 2
DRIVERS = ("tas", "rsds", "rlds", "huss", "ps", "pr", "sfcWind", "co2")


def timed(work):
    wall, processor = time.perf_counter(), time.process_time()
    work()
    return time.perf_counter() - wall, time.process_time() - processor


def members(site, forcing, preset):
    experiment = Experiment(site=site, forcing=forcing, preset=preset, spin_up=False)
    scheme = ent.Model(site, preset).schemes["photosynthesis"]
    drawn = {f"photosynthesis.{scheme}.vcmax25": {"normal": [45, 5]}}
    wall, processor = timed(lambda: ensemble(experiment, drawn, MEMBERS, threads=THREADS))
    print(
        f"{MEMBERS} members with the usual outputs by day: {wall:.1f} s on {THREADS} threads, "
        f"{processor:.1f} s of processor"
    )


def coupled(site, forcing, preset):
    model, steps = ent.Model(site, preset), forcing.sizes["time"]
    weather = np.column_stack([forcing[name].values for name in DRIVERS])[:, :, None]

    def host(copying):
        land, flux = Bmi.of(model, forcing), np.empty(1)
        for row in weather:
            if copying:
                for name, value in zip(DRIVERS, row, strict=True):
                    land.set_value(name, value)
            land.update()
            if copying:
                for name in ("hfls", "hfss", "nee", "albedo"):
                    land.get_value(name, flux)

    for label, work in (
        ("Model.run", lambda: model.copy().run(forcing)),
        ("update", lambda: host(False)),
        ("update, setting 8 drivers and getting 4 outputs", lambda: host(True)),
    ):
        print(f"{label}: {min(timed(work)[1] for _ in range(3)) / steps * 1e6:.1f} µs a step")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--preset", default="default")
    preset = parser.parse_args().preset
    site = ent.Site.from_igbp("ENF", lat=LAT, lon=LON)
    forcing = ent.generate_weather(lat=LAT, lon=LON)
    coupled(site, forcing, preset)
    members(site, forcing, preset)


if __name__ == "__main__":
    main()
