"""Small invented grids of weather and surface."""

import functools

import numpy as np
import xarray as xr

import ent

LATS, LONS = (44.0, 46.0), (-2.5, 0.0, 2.5)
DRIVERS = ["tas", "rsds", "huss", "pr", "ps", "rlds", "sfcWind", "co2"]


@functools.cache
def _generated(lats, lons, years, step):
    lat, lon = (each.ravel() for each in np.meshgrid(lats, lons, indexing="ij"))
    flat = ent.generate_weather(lat=lat, lon=lon, years=years, step=step, seed=range(lat.size))
    dims, shape = ("time", "lat", "lon"), (-1, len(lats), len(lons))
    return xr.Dataset(
        {name: (dims, flat[name].values.reshape(shape), flat[name].attrs) for name in DRIVERS},
        {"time": flat["time"].values, "lat": list(lats), "lon": list(lons)},
    )


def weather(lats=LATS, lons=LONS, *, years=1, days=None, step=3600):
    """Weather from 1 January 2001, or some days of its summer."""
    grid = _generated(tuple(lats), tuple(lons), years, step)
    if days:
        grid = grid.isel(time=slice(180 * 86400 // step, (180 + days) * 86400 // step))
    return grid.copy(deep=True)


def field(values, lats=LATS, lons=LONS, **leading):
    """Values spread over a grid, after any other dimensions."""
    coords = {**leading, "lat": list(lats), "lon": list(lons)}
    values = np.asarray(values, float)
    if values.ndim == len(leading):
        values = values[..., None, None]
    shape = [len(each) for each in coords.values()]
    return xr.DataArray(np.broadcast_to(values, shape).copy(), coords, list(coords))


def surface(**more):
    """Forest, grass and bare ground."""
    return xr.Dataset({"cover": field([0.5, 0.3], pft=["dbf", "c3_grass"]), **more})


def climate(lats=LATS, lons=LONS):
    """Twelve months that belong to no year."""
    summer = -np.cos(np.arange(12) * np.pi / 6)
    months = {"tas": (10 + 10 * summer, "degC"), "pr": (80 + 20 * summer, "mm")}
    months["sunshine"] = (45 + 10 * summer, "%")
    return xr.Dataset(
        {
            name: field(values, lats, lons, month=np.arange(1, 13)).assign_attrs(units=units)
            for name, (values, units) in months.items()
        }
    )


def run(forcing, output=None, **options):
    """A quick run in this process."""
    usual = {"preset": "yibs", "outputs": ["gpp", "hfls"], "spin_up": False}
    usual |= {} if "surface" in options else {"igbp": "DBF"}
    usual |= {} if "scheduler" in options else {"workers": 1}
    return ent.grid(forcing, output, **usual | options)


def assert_same(first, second):
    for name in first.data_vars:
        np.testing.assert_array_equal(first[name].values, second[name].values, err_msg=name)
