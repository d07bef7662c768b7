"""Gridded inputs, opened only while they are read: NetCDF files, Zarr stores and datasets."""

import contextlib
import glob
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import attrs
import xarray as xr

from ent.errors import ConfigurationError, FileError
from ent.forcing import netcdf
from ent.forcing.mapping import as_entries
from ent.text import unpack

QUIRKS = "ent_reading"  # the attribute that says how a file was set right
_ZARR_FILES = (".zgroup", "zarr.json")


def is_zarr(path: Path) -> bool:
    """Whether a path is a Zarr store."""
    return any((path / name).is_file() for name in _ZARR_FILES)


def _as_biome4_means(dataset: xr.Dataset) -> xr.Dataset:
    """BIOME4's climate has corners for centres, and tenths that it does not declare."""
    if not {"temp", "prec", "sun", "whc", "perc", "lat", "lon"} <= set(dataset.variables):
        return dataset
    dataset = dataset[["temp", "prec", "sun"]].copy()
    if float(dataset["lon"][0]) == -180:
        half = float(dataset["lon"][1] - dataset["lon"][0]) / 2
        dataset = dataset.assign_coords(lat=dataset["lat"] + half, lon=dataset["lon"] + half)
    for name, units in (("temp", "degC"), ("sun", "%")):
        dataset[name].attrs["units"] = units
        if "scale_factor" not in dataset[name].encoding:
            dataset[name].attrs["scale_factor"] = 0.1
    dataset["time"].attrs["units"] = "month"
    dataset.attrs = {QUIRKS: "BIOME4's climate is read in tenths, at the corners of its cells."}
    return xr.decode_cf(dataset, decode_times=False, decode_timedelta=False)


@attrs.frozen(eq=False)
class Input:
    """One file, store or dataset. It is small enough to send to a worker."""

    source: Path | xr.Dataset

    @property
    def label(self) -> str:
        return str(self.source) if isinstance(self.source, Path) else "The dataset"

    @property
    def is_gridded(self) -> bool:
        """Whether it is a dataset of some kind, and not a table."""
        source = self.source
        if not isinstance(source, Path) or is_zarr(source):
            return True
        return unpack(source)[0].head(4) in netcdf.SIGNATURES

    @contextlib.contextmanager
    def open(self) -> Iterator[xr.Dataset]:
        """The dataset, unread, with the times of a file left as numbers."""
        source = self.source
        if not isinstance(source, Path):
            yield source
        elif is_zarr(source):
            consolidated = (source / ".zmetadata").is_file()
            with netcdf.explaining(self.label):
                yield xr.open_zarr(
                    source,
                    chunks=None,
                    decode_times=False,
                    decode_timedelta=False,
                    consolidated=consolidated,
                )
        elif not self.is_gridded:
            raise FileError(f"{source} is neither a NetCDF file nor a Zarr store.")
        else:
            with netcdf.open_dataset(unpack(source)[0]) as dataset, netcdf.explaining(self.label):
                yield _as_biome4_means(dataset)

    def __dask_tokenize__(self) -> Any:
        """What tells this input from another, or from itself after an edit."""
        source = self.source
        if not isinstance(source, Path):
            return source
        files = sorted(source.rglob("*")) if source.is_dir() else [source]
        stats = [file.stat() for file in files if file.is_file()]
        return str(source), [(each.st_size, each.st_mtime_ns) for each in stats]


def find_inputs(given: Any, what: str) -> list[Input]:
    """The inputs in a path, a pattern such as ``met/*.nc``, a dataset, or a list of them."""
    inputs = []
    for entry in as_entries(given):
        if isinstance(entry, xr.DataArray):
            entry = entry.to_dataset(name=entry.name or what)
        if isinstance(entry, xr.Dataset):
            inputs.append(Input(entry))
        elif isinstance(entry, str | os.PathLike):
            path = Path(entry).expanduser()
            matches = [path] if path.exists() else sorted(glob.glob(str(path)))  # noqa: PTH207
            if not matches:
                raise FileError(f"{path} does not exist.")
            inputs += [Input(Path(each).resolve()) for each in matches]
        else:
            raise ConfigurationError(f"The {what} must be paths or datasets, not {entry!r:.80}.")
    if not inputs:
        raise ConfigurationError(f"No {what} is given.")
    return inputs
