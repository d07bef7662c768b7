"""The flux towers that the benchmarks share. ENT_TEST_DATA names the folder that holds them."""

import logging
import os
import sys
import warnings
from pathlib import Path

import attrs
import numpy as np
import pandas as pd

import ent

GRAMS_A_DAY = 1e3 * 86400  # from kg C m-2 s-1
MICROMOLES = 1e9 / 12.011


def data_folder():
    if not os.environ.get("ENT_TEST_DATA"):
        sys.exit("Set ENT_TEST_DATA to the folder of observations.")
    logging.getLogger("ent").setLevel(logging.ERROR)
    warnings.simplefilter("ignore", ent.EntWarning)
    return Path(os.environ["ENT_TEST_DATA"])


@attrs.frozen
class Tower:
    name: str
    about: dict
    folder: Path

    def forcing(self):
        keys = ("lat", "lon", "utc_offset", "elevation")
        where = {key: self.about[key] for key in keys if pd.notna(self.about[key])}
        return ent.read_forcing(self.folder / self.about["forcing"], **where)

    def site(self):
        keys = ("lat", "lon", "elevation", "canopy_height", "reference_height")
        known = {key: self.about[key] for key in keys if pd.notna(self.about.get(key))}
        return ent.Site.from_igbp(self.about["igbp"], name=self.name, **known)

    def observed(self):
        """The tower's fluxes by step, in FLUXNET's names and units, by local start time."""
        return self._table(self.about["forcing"], "TIMESTAMP_START", "%Y%m%d%H%M")

    def observed_daily(self):
        return self._table(self.about["observations"], "TIMESTAMP", "%Y%m%d")

    def well_observed(self):
        """A daily file's fluxes in the units of results, on days that are mostly measured."""
        fluxes = ent.read_observations(self.folder / self.about["observations"])
        days = pd.DatetimeIndex(fluxes["time"].values).floor("D")
        names = [name for name in ("gpp", "nee", "hfls", "hfss") if name in fluxes]
        good = {name: fluxes[name].where(fluxes[f"{name}_qc"] <= 1).values for name in names}
        return pd.DataFrame(good, days)

    def _table(self, name, stamp, pattern):
        table = pd.read_csv(self.folder / name, na_values=[-9999], dtype={stamp: str})
        return table.set_index(pd.to_datetime(table.pop(stamp), format=pattern))


def towers(names=(), group="towers"):
    folder = data_folder() / group
    rows = pd.read_csv(folder / "sites.csv").to_dict("records")
    return [Tower(row["site"], row, folder) for row in rows if not names or row["site"] in names]


def local_table(result):
    """A result's series in the tower's own clock, by the start of each interval."""
    offset = pd.Timedelta(hours=result.attrs["utc_offset"])
    starts = pd.DatetimeIndex(result["time_bounds"].values[:, 0]) + offset
    return pd.DataFrame(
        {name: each.values for name, each in result.items() if each.dims == ("time",)}, starts
    )


def skill(simulated, observed):
    """RMSE, R and relative bias over the times that both series have."""
    pairs = pd.concat([simulated, observed], axis=1, join="inner").dropna().to_numpy()
    if len(pairs) < 3:
        return {"rmse": np.nan, "r": np.nan, "bias": np.nan}
    model, tower = pairs.T
    return {
        "rmse": np.sqrt(np.mean((model - tower) ** 2)),
        "r": np.corrcoef(model, tower)[0, 1],
        "bias": model.mean() / tower.mean() - 1,
    }
