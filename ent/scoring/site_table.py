"""Tables that hold many sites, with a row for each site and date."""

from pathlib import Path

import numpy as np
import xarray as xr

from ent.errors import FileError
from ent.scoring import catalogue
from ent.text import read_table
from ent.text.dates import parse_dates
from ent.text.table import split_heading

_KEYS = (("lat", "latitude"), ("lon", "longitude"), ("time", "date"))
_MOST_VALUES = 2**27


def read_sites(path: Path) -> xr.Dataset | None:
    """A table with ``lat``, ``lon`` and ``time`` for several sites. None for any other file."""
    try:
        table = read_table(path, expect=[name for names in _KEYS for name in names])
    except FileError:
        return None  # the reader of towers knows more formats, and words the error
    lat, lon, time = (table.find(*names) for names in _KEYS)
    if lat is None or lon is None or time is None:
        return None
    positions = np.stack([table.numbers(lat), table.numbers(lon)], axis=1)
    if (missing := np.flatnonzero(np.isnan(positions).any(axis=1))).size:
        raise FileError(f"{table.where(int(missing[0]))} has no latitude or longitude.")
    named = table.find("site_name", "sitename", "site", "site_id")
    names = np.array(table.text(named) if named else [""] * len(table))
    keys = np.c_[np.unique(names, return_inverse=True)[1], positions]
    _, firsts, site = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    if len(firsts) < 2:
        return None
    seconds = parse_dates(table.cells(time), lambda row: table.where(row, time)).seconds
    stamps, step = np.unique(seconds, return_inverse=True)
    shape = (len(stamps), len(firsts))
    if shape[0] * shape[1] > _MOST_VALUES:
        raise FileError(f"{table.label} has more than {_MOST_VALUES:,} sites × times. Split it.")
    cells = step * len(firsts) + site.ravel()
    _, once = np.unique(cells, return_index=True)
    if len(once) < len(cells):
        row = int(np.setdiff1d(np.arange(len(cells)), once)[0])
        raise FileError(f"{table.where(row)} repeats a site and a time.")
    data = {}
    for heading in table.names:
        name, units = split_heading(heading)[0], table.units.get(heading, "")
        if catalogue.known(name):
            values = np.full(shape, np.nan)
            values.flat[cells] = table.numbers(heading)
            data[name] = (("time", "site"), values, {"units": units})
    about = {"lat": positions[firsts, 0], "lon": positions[firsts, 1], "site_name": names[firsts]}
    coordinates = {name: ("site", values) for name, values in about.items()}
    return xr.Dataset(data, coordinates | {"time": ("time", stamps.astype("datetime64[s]"))})
