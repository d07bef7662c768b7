"""The cost of a warm Model.run per site and step, in yardsticks measured in the same run.

The yardstick is pyrealm's SubdailyPModel, photosynthesis alone, on 100 sites. Its environment is
built outside the timing. Ent runs an evergreen forest over 20 hourly years with daily output.

python benchmarks/speed.py [PRESET ...]
"""

import argparse
import time
import warnings

import numpy as np
from pyrealm.pmodel import AcclimationModel, PModelEnvironment, SubdailyPModel

import ent

BATCH = 100
LAT, LON = 45.0, 0.0


def best_time(work, repeats, clock=time.process_time):
    times = []
    for _ in range(repeats):
        began = clock()
        work()
        times.append(clock() - began)
    return min(times)


def yardstick(forcing):
    """Seconds per site and step: of the model, and of building its environment."""
    year = forcing.isel(time=slice(0, 8760))
    tas, huss, ps = (year[name].values for name in ("tas", "huss", "ps"))
    saturation = 611.2 * np.exp(17.67 * (tas - 273.15) / (tas - 29.65))
    drivers = {
        "tc": np.maximum(tas - 273.15, -24.0),
        "vpd": np.maximum(saturation - huss * ps / (0.622 + 0.378 * huss), 1.0),
        "co2": year["co2"].values,
        "patm": ps,
        "fapar": np.full_like(tas, 0.9),
        "ppfd": year["rsds"].values * 2.04,
    }
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        wide = {name: np.repeat(each[:, None], BATCH, axis=1) for name, each in drivers.items()}
        environment = PModelEnvironment(**wide)
        preparing = best_time(lambda: PModelEnvironment(**wide), 3)
        acclimation = AcclimationModel(
            year["time"].values.astype("datetime64[s]"), allow_holdover=True
        )
        acclimation.set_window(np.timedelta64(12, "h"), np.timedelta64(1, "h"))
        seconds = best_time(
            lambda: SubdailyPModel(env=environment, acclim_model=acclimation).gpp, 7
        )
    return seconds / (len(tas) * BATCH), preparing / (len(tas) * BATCH)


def cost(forcing, preset, sites, repeats, threads=1, **choices):
    """Seconds per site and step: of the processor on one thread, and of the wall on more."""
    site = ent.Site.from_igbp("ENF", lat=LAT, lon=LON)
    model = ent.Model(site if sites == 1 else [site] * sites, preset, **choices)
    model.run(forcing.isel(time=slice(0, 8760)), every="day")
    clock = time.process_time if threads == 1 else time.perf_counter
    seconds = best_time(lambda: model.run(forcing, every="day", threads=threads), repeats, clock)
    return seconds / (forcing.sizes["time"] * sites)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("presets", nargs="*", default=["yibs", "imaple", "default"])
    parser.add_argument("--threads", action="store_true", help="also time the batch on two")
    arguments = parser.parse_args()
    forcing = ent.generate_weather(lat=LAT, lon=LON, years=20)
    unit, preparing = yardstick(forcing)
    print(f"yardstick: {unit * 1e9:.0f} ns per site and step (environment: {preparing * 1e9:.0f})")
    for preset in arguments.presets:
        alone, batch = cost(forcing, preset, 1, 7), cost(forcing, preset, BATCH, 1)
        line = (
            f"{preset}: one site {alone / unit:.2f} yardsticks ({alone * 1e9:.0f} ns), "
            f"batch of {BATCH} {batch / unit:.2f} ({batch * 1e9:.0f} ns)"
        )
        if arguments.threads:
            line += f", two threads {batch / cost(forcing, preset, BATCH, 1, 2):.2f} times as fast"
        print(line)


if __name__ == "__main__":
    main()
