"""Hand-made datasets for the tests of scoring and of the report."""

import cftime
import numpy as np
import xarray as xr

UNITS = "days since 2000-01-01"
# In a 360-day calendar every month weighs the same: this has mean 0 and variance 1/2.
WAVE = np.cos(np.arange(24) * np.pi / 6)


def dataset(values, name="gpp", units="g m-2 d-1", *, edges=None, calendar="360_day", year=2001,
            lat=None, lon=None, sites=False, **attributes):  # fmt: skip
    """Monthly values at one site, at several, or on a grid."""
    values = np.asarray(values, dtype=float)
    if edges is None:
        months = range(len(values) + 1)
        dates = [cftime.datetime(year + m // 12, m % 12 + 1, 1, calendar=calendar) for m in months]
        edges = cftime.date2num(dates, UNITS, calendar)
    edges = np.asarray(edges, dtype=float)
    time = {"units": UNITS, "calendar": calendar, "bounds": "time_bnds"}
    coords = {"time": ("time", (edges[1:] + edges[:-1]) / 2, time)}
    if values.ndim == 1:
        dims, coords = (), coords | {"lat": lat or 10.0, "lon": lon or 20.0}
    elif sites:
        dims, coords = ("site",), coords | {"lat": ("site", lat), "lon": ("site", lon)}
    else:
        dims, coords = ("lat", "lon"), coords | {"lat": lat, "lon": lon}
    data = {
        name: (("time", *dims), values, {"units": units}),
        "time_bnds": (("time", "nv"), np.c_[edges[:-1], edges[1:]]),
    }
    return xr.Dataset(data, coords, attributes)


def grid(means, series=WAVE, **keywords):
    """Cells of equal area, two rows astride the equator: each one's mean plus a series."""
    means = np.asarray(means, dtype=float)
    where = {"lat": [-5.0, 5.0], "lon": 5.0 + 10 * np.arange(means.shape[1])}
    return dataset(means + np.reshape(series, (len(series), 1, 1)), **where | keywords)


def tower_table(path, hourly, flags=0):
    """Hourly latent heat from the start of 2001, as FLUXNET writes it."""
    starts = np.datetime64("2001-01-01T00:00") + np.arange(len(hourly) + 1) * np.timedelta64(1, "h")
    stamps = [str(each).translate({ord(c): None for c in "-T:"}) for each in starts]
    rows = zip(stamps, stamps[1:], hourly, np.broadcast_to(flags, len(hourly)), strict=False)
    lines = [",".join(map(str, row)) for row in rows]
    path.write_text("\n".join(["TIMESTAMP_START,TIMESTAMP_END,LE_F_MDS,LE_F_MDS_QC", *lines]))
    return path
