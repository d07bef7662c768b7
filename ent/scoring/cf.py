"""Finding the time, the places and the values of a variable in a CF dataset."""

import re
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import xarray as xr

from ent.scoring.errors import ScoringError
from ent.scoring.field import Field
from ent.scoring.intervals import HOUR, Floats, Intervals, to_seconds
from ent.scoring.places import Grid, Sites, Space, bounds_around, same_places

LAND_FRACTIONS = ("sftlf", "land_fraction", "landfrac")
_PARTS = ("patch", "cohort", "pft")
_NAMES = {"lat": ("lat", "latitude", "nav_lat"), "lon": ("lon", "longitude", "nav_lon")}
_UNITS = {"lat": r"degrees?_?n(orth)?", "lon": r"degrees?_?e(ast)?"}
_LARGEST = 1e19  # larger values are fill values that the file did not declare
_SENTINEL = -9999.0


def _position(dataset: xr.Dataset, axis: str) -> xr.Variable | None:
    """Latitude or longitude. Names come first, since some files swap the units of the two."""
    names = {str(name).lower(): name for name in dataset.variables}
    for name in _NAMES[axis]:
        if name in names:
            return dataset.variables[names[name]]
    for each in dataset.variables.values():
        if re.fullmatch(_UNITS[axis], str(each.attrs.get("units", "")).lower()):
            return each
    return xr.Variable((), float(dataset.attrs[axis])) if axis in dataset.attrs else None


def _bounds(dataset: xr.Dataset, axis: xr.Variable, usual: Sequence[str] = ()) -> Any:
    for name in (axis.attrs.get("bounds"), axis.encoding.get("bounds"), *usual):
        if name in dataset.variables and dataset.variables[name].size == 2 * axis.size:
            bounds = dataset.variables[name]
            is_in_order = bounds.dims[: axis.ndim] == axis.dims
            return (bounds.values if is_in_order else bounds.values.T).reshape(-1, 2)
    return None


def time_dimension(dataset: xr.Dataset, dims: Sequence[Hashable]) -> Hashable | None:
    """The dimension that is time, if one is."""
    for dim in dims:
        axis = dataset.variables.get(dim)
        if str(dim).lower() == "time" or (
            axis is not None
            and (axis.dtype.kind == "M" or " since " in str(axis.attrs.get("units", "")))
        ):
            return dim
    return None


def intervals_of(dataset: xr.Dataset, dim: Hashable, label: str) -> Intervals | None:
    """The intervals along a dimension of time. One stamp with no bounds tells of no period."""
    axis = dataset.variables[dim] if dim in dataset.variables else dataset[dim].variable
    try:
        if "climatology" in axis.attrs:
            raise ValueError("it is a climatology, which has no dates to compare")
        if not axis.size:
            raise ValueError("it is empty")
        bounds = _bounds(dataset, axis, ("time_bounds", "time_bnds"))
        if bounds is not None:
            seconds, calendar = to_seconds(bounds, axis.attrs)
            return Intervals.from_bounds(seconds[:, 0], seconds[:, 1], calendar)
        return Intervals.around(*to_seconds(axis.values, axis.attrs)) if axis.size > 1 else None
    except (ValueError, TypeError, OverflowError, AttributeError) as error:
        raise ScoringError(f"Cannot read the time of {label}: {error}.") from None


def _grid(dataset: xr.Dataset, lat: xr.Variable, lon: xr.Variable, label: str) -> Grid:
    centres = [lat.values.astype(float), np.unwrap(lon.values.astype(float), period=360)]
    steps = [np.diff(each) for each in centres]
    if np.abs(centres[0]).max() > 90.001 or not all((s > 0).all() or (s < 0).all() for s in steps):
        raise ScoringError(f"The latitudes or longitudes of {label} are not degrees in order.")
    width = float(np.abs(np.concatenate([*steps, [1.0]]))[0])
    rows, columns = _bounds(dataset, lat), _bounds(dataset, lon)
    if rows is None:
        rows = bounds_around(centres[0], width)
    if columns is None:
        columns = bounds_around(centres[1], width)
    else:  # a cell across the meridian may be written as (359, 1)
        offsets = columns - centres[1][:, None]
        columns = centres[1][:, None] + offsets - 360 * np.round(offsets / 360)
    return Grid(np.sort(rows.astype(float)).clip(-90, 90), np.sort(columns.astype(float)))


def _site_names(dataset: xr.Dataset, size: int) -> tuple[str, ...]:
    if "site_name" in dataset.variables:
        names = [
            each.decode(errors="replace") if isinstance(each, bytes) else str(each)
            for each in np.ravel(dataset["site_name"].values)
        ]
    else:
        text = str(dataset.attrs.get("site_name", ""))
        names = text.split(",") if size > 1 else [text]
    return tuple(names) if len(names) == size and any(names) else ()


def _space(
    dataset: xr.Dataset, dims: Sequence[Hashable], label: str
) -> tuple[Space, tuple[Hashable, ...]]:
    """The places, and the dimensions that run over them."""
    lat, lon = _position(dataset, "lat"), _position(dataset, "lon")
    if lat is None or lon is None or (lat.size > 1 and not {*lat.dims, *lon.dims} <= set(dims)):
        return Sites(np.array([np.nan]), np.array([np.nan]), _site_names(dataset, 1)), ()
    is_point = lat.size == lon.size == 1 and _bounds(dataset, lat) is None
    if is_point or (lat.dims == lon.dims and lat.ndim <= 1):
        north, east = (np.ravel(each.values).astype(float) for each in (lat, lon))
        return Sites(north, east, _site_names(dataset, lat.size)), () if lat.size == 1 else lat.dims
    if lat.ndim == lon.ndim == 1:
        return _grid(dataset, lat, lon, label), (*lat.dims, *lon.dims)
    raise ScoringError(f"{label} is on a curvilinear grid. Regrid it to latitude and longitude.")


def read_field(dataset: xr.Dataset, name: str, source: str, quality: int | None = None) -> Field:
    """A variable as a field. Values whose ``_qc`` flag is above ``quality`` are left out."""
    label, variable = f"{name} in {source}", dataset.variables[name]
    units = str(variable.attrs.get("units", ""))
    if variable.dtype.kind not in "fiu":
        raise ScoringError(f"{label} does not hold numbers.")
    along = time_dimension(dataset, variable.dims)
    time = None if along is None else intervals_of(dataset, along, label)
    space, across = _space(dataset, variable.dims, label)
    others = [dim for dim in variable.dims if dim != along and dim not in across]
    parts = [dim for dim in others if dim in _PARTS and "ent_version" in dataset.attrs]
    for dim in others:
        if variable.sizes[dim] != 1 and not (dim in parts and "m-2" in units):
            raise ScoringError(
                f"{label} has the dimension {dim!r}, which is neither time nor a place with a"
                " latitude and longitude. Select or sum over it first."
            )
    flags = dataset.variables.get(f"{name}_qc")
    if flags is not None and set(flags.dims) != set(variable.dims):
        flags = None
    if flags is not None and flags.dtype.kind not in "iu" and "flag_values" not in flags.attrs:
        flags = None

    def rows(of: xr.Variable, start: int, stop: int) -> Floats:
        is_whole = along is None or stop - start == of.sizes[along]
        try:
            block = (of if is_whole else of.isel({along: slice(start, stop)})).values
        except (OSError, RuntimeError) as error:
            raise ScoringError(f"Cannot read {label}: {error}.") from error
        ordered = block.transpose(
            [of.dims.index(d) for d in (along, *across, *others) if d is not None]
        )
        return np.array(ordered, dtype=float, order="C").reshape(stop - start, space.size, -1)

    def read(start: int, stop: int) -> Floats:
        values = rows(variable, start, stop)
        values[(np.abs(values) > _LARGEST) | (values == _SENTINEL)] = np.nan
        if flags is not None and quality is not None:
            values[~(rows(flags, start, stop) <= quality)] = np.nan
        if values.shape[2] == 1:
            return values[..., 0]
        return np.where(np.isnan(values).all(axis=2), np.nan, np.nansum(values, axis=2))

    offset = dataset.attrs.get("utc_offset", 0.0)
    hours = float(offset) if isinstance(offset, int | float | np.number) else 0.0
    return Field(label, units, time, space, read, hours * HOUR)


def land_fraction(datasets: Sequence[xr.Dataset], grid: Grid, source: str) -> Floats | None:
    """The share of each cell that is land, from whichever file has it."""
    for dataset in datasets:
        for name in filter(dataset.variables.__contains__, LAND_FRACTIONS):
            field = read_field(dataset, name, source)
            if same_places(field.space, grid):
                shares = np.nan_to_num(field.read(0, 1)[0])
                is_percent = field.units in ("%", "percent") or shares.max() > 1.001
                return (shares / 100 if is_percent else shares).clip(0, 1)
    return None
