"""The files or datasets of one model or reference, and the variables in them."""

import glob
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Self

import attrs
import numpy as np
import xarray as xr

from ent.errors import FileError, notice, unknown
from ent.files import PathLike
from ent.scoring import catalogue, cf, derived
from ent.scoring.catalogue import Quantity
from ent.scoring.errors import ScoringError
from ent.scoring.field import Field, join
from ent.scoring.intervals import DAY
from ent.scoring.places import Grid, Sites
from ent.scoring.site_table import read_sites
from ent.scoring.units import convert, standardise

Data = xr.Dataset | xr.DataArray | PathLike | Sequence[PathLike]

_SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_NOT_MEASURES = {*cf.LAND_FRACTIONS, "areacella", "cell_area", "area", "crs", "status"}
_NOT_MEASURES |= {"lat", "lon", "latitude", "longitude", "spin_up_drift", "spin_up_years"}
_MOST_FILES = 5000


def _expand(pattern: PathLike) -> list[Path]:
    path = Path(pattern).expanduser()
    if os.path.isdir(path) and path.suffix != ".zarr":  # noqa: PTH112 (Path's raises on long names)
        found = sorted(each for each in path.rglob("[!.]*") if each.suffix in (".nc", ".nc4"))
        if not found:
            raise FileError(f"The folder {path} has no NetCDF files.")
    elif os.path.exists(path):  # noqa: PTH110
        found = [path]
    else:
        found = sorted(map(Path, glob.glob(str(path))))  # noqa: PTH207 (it may be absolute)
        if not found:
            raise FileError(f"{path} does not exist.")
    if len(found) > _MOST_FILES:
        raise FileError(f"{path} has {len(found)} files, and the limit is {_MOST_FILES}.")
    return found


def _is_tower(dataset: xr.Dataset, label: str) -> bool:
    """Towers' NetCDF has one place, short steps, no bounds, and a clock and flags of its own."""
    along = cf.time_dimension(dataset, list(dataset.dims))
    if along not in dataset.variables or "time_bounds" in dataset.variables:
        return False
    if "bounds" in dataset.variables[along].attrs:
        return False
    if any(each.size > dataset.sizes[along] * 10 for each in dataset.variables.values()):
        return False
    if any(dataset.sizes.get(dim, 1) > 1 for dim in ("lat", "lon", "site", "data")):
        return False
    time = cf.intervals_of(dataset, along, label)
    return time is not None and time.step < DAY


def _open(path: Path, reading: Mapping[str, Any]) -> xr.Dataset:
    from ent.forcing import read_observations

    try:
        if not path.is_dir():
            with path.open("rb") as file:
                if not file.read(4).startswith(_SIGNATURES):
                    sites = read_sites(path)
                    return read_observations(path, **reading) if sites is None else sites
        dataset = xr.open_dataset(
            path,
            engine="zarr" if path.is_dir() else "netcdf4",
            decode_times=False,
            decode_timedelta=False,
            create_default_indexes=False,
            cache=False,
        )
    except (OSError, ValueError, ImportError) as error:
        raise FileError(f"Cannot read {path}: {getattr(error, 'strerror', 0) or error}.") from error
    if _is_tower(dataset, path.name):
        dataset.close()
        return read_observations(path, **reading)
    return dataset


def name_of(data: Data, otherwise: str) -> str:
    """What to call a model or a reference that has been given no name."""
    if isinstance(data, xr.Dataset | xr.DataArray):
        return otherwise
    path = Path(data if isinstance(data, str | os.PathLike) else next(iter(data), otherwise))
    return Path(path.name.removesuffix(".gz")).stem or otherwise


@attrs.frozen(eq=False)
class Source:
    """One model or reference. As a context manager, it closes the files that it opened."""

    label: str
    datasets: list[xr.Dataset]
    is_owner: bool = False

    @classmethod
    def open(cls, data: Data, label: str, reading: Mapping[str, Any] | None = None) -> Self:
        """Open a dataset, a file, a folder, a pattern or a list. ``reading`` is for towers."""
        if isinstance(data, xr.DataArray):
            data = data.to_dataset(name=data.name or "values")
        if isinstance(data, xr.Dataset):
            return cls(label, [data])
        patterns = [data] if isinstance(data, str | os.PathLike) else data
        if not isinstance(patterns, Sequence) or not patterns:
            raise ScoringError(f"Give {label} as an xarray dataset, a path or a list of paths.")
        paths = [path for each in patterns for path in _expand(each)]
        return cls(Path(patterns[0]).name, [_open(path, reading or {}) for path in paths], True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for dataset in self.datasets if self.is_owner else ():
            dataset.close()

    @property
    def names(self) -> list[str]:
        """The variables that hold measures, and not bounds, flags or areas."""
        found = {
            str(name): None
            for dataset in self.datasets
            for name, each in dataset.variables.items()
            if name in dataset.data_vars and name not in _NOT_MEASURES
            if each.ndim and each.dtype.kind in "fiu"
        }
        return [name for name in found if not name.endswith(("_qc", "_bnds", "_bounds"))]

    def local_clock(self) -> dict[str, float]:
        """For a result at one site, its offset from UTC, which a tower's table does not state."""
        dataset = self.datasets[0]
        if "utc_offset" in dataset.attrs and ("lat" not in dataset or dataset["lat"].size == 1):
            return {"utc_offset": float(dataset.attrs["utc_offset"])}
        return {}

    def find(self, wanted: Quantity, alternates: Sequence[str] = ()) -> str | None:
        """This source's name for a quantity."""
        names = self.names
        exact = next((name for name in (*alternates, wanted.name) if name in names), None)
        spellings = (wanted.name.lower(), *wanted.aliases.split())
        return exact or next((name for name in names if name.lower() in spellings), None)

    def _expression(self, text: str) -> tuple[Any, dict[str, str]] | None:
        for tree in derived.parse(text) if text else ():
            found = {n: self.find(catalogue.quantity(n), [n]) for n in derived.names_in(tree)}
            if all(found.values()):
                return tree, {name: str(own) for name, own in found.items()}
        return None

    def has(self, wanted: Quantity) -> bool:
        """Whether a quantity is here, or can be derived."""
        return bool(self.find(wanted) or self._expression(wanted.derived))

    def raw(self, name: str, quality: int | None = None) -> list[Field]:
        """A variable as each file has it."""
        if name not in self.names:
            raise ScoringError(f"{self.label}: {unknown('variable', name, self.names)}")
        return [
            cf.read_field(each, name, self.label, quality) for each in self.datasets if name in each
        ]

    def _read(self, name: str, wanted: Quantity, units: str | None, quality: int | None) -> Field:
        parts = self.raw(name, quality)
        if units or (not parts[0].units and wanted.units in ("1", "m2 m-2")):
            parts = [attrs.evolve(each, units=units or "1") for each in parts]
        parts = [standardise(each, wanted.substance) for each in parts]
        field = join([convert(each, parts[0].units, wanted.substance) for each in parts])
        if isinstance(field.space, Grid):
            land = cf.land_fraction(self.datasets, field.space, self.label)
            return attrs.evolve(field, space=attrs.evolve(field.space, land=land))
        return field

    def field(
        self,
        wanted: Quantity,
        alternates: Sequence[str] = (),
        units: str | None = None,
        quality: int | None = None,
        or_only: bool = False,
    ) -> Field:
        """A quantity, read or derived. With ``or_only``, a lone unknown variable serves."""
        if name := self.find(wanted, alternates):
            return self._read(name, wanted, units, quality)
        if expression := self._expression(wanted.derived):
            tree, own = expression
            fields = {key: self._read(name, wanted, units, quality) for key, name in own.items()}
            field = derived.evaluate(tree, fields, wanted.substance)
            assert isinstance(field, Field)
            return attrs.evolve(field, label=f"{wanted.name} derived from {self.label}")
        names = self.names
        if or_only and len(names) == 1 and not catalogue.known(names[0]):
            notice(f"Taking {names[0]}, the only variable in {self.label}, as {wanted.name}.")
            return self._read(names[0], wanted, units, quality)
        raise ScoringError(f"{self.label}: {unknown('variable', wanted.name, names)}")


def placed(field: Field, lat: float | None, lon: float | None) -> Field:
    """A lone site at the position that the user gave."""
    if lat is None or lon is None or not isinstance(field.space, Sites) or field.space.size > 1:
        return field
    return attrs.evolve(field, space=Sites(np.array([lat]), np.array([lon]), field.space.names))


def shared_variables(model: Source, reference: Source) -> list[str]:
    """The variables of a reference that a model has, or can derive."""
    wanted = {each.name: each for each in map(catalogue.quantity, reference.names)}
    found = [name for name, each in wanted.items() if model.has(each)]
    if "albedo" in wanted and "albedo" not in found and {"rsus", "rsds"} <= set(model.names):
        found.append("albedo")
    return found
