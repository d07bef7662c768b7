"""From surface fields to sites: one patch for each plant type in a cell."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from ent.ecosystem import igbp as land_cover
from ent.ecosystem.cohort import Cohort
from ent.ecosystem.patch import Patch
from ent.ecosystem.site import Site
from ent.ecosystem.soil import Soil
from ent.errors import ConfigurationError
from ent.forcing.dataset import Floats, Integers
from ent.forcing.timeline import month_of, month_starts
from ent.grid.fields import BARE, Field, FieldReader, reading, surface_drivers
from ent.grid.geometry import Cell

# The plug-in variables and the parameter through which a surface reaches the schemes.
TARGET_AREA = "target_patch_area"
MONTHLY_LEAF_AREA = "monthly_leaf_area_index"
LEAF_MASS = "ozone.lma.leaf_mass"

_CROPS = ("c3_crop", "c4_crop")
_WATER = (0, 17)  # IGBP classes
# A type that is absent for some years keeps this much ground, so that it can come back.
_REFUGE = 1e-6
_ROUNDING = 0.02  # by which shares may add up to more than 1


def _crop_at(lat: float) -> str:
    return land_cover.patches("CRO", lat, None, None, None)[0].cohorts[0].pft.name


def _igbp_types(codes: Collection[str]) -> list[str]:
    stands = (land_cover.patches(c, lat, None, None, None) for c in codes for lat in (0, 45, 70))
    return sorted({each.pft.name for stand in stands for patch in stand for each in patch.cohorts})


@attrs.frozen(eq=False)
class Surface:
    """What the land is, and how much of that the chosen schemes can use.

    Attributes:
        igbp: One class for all cells.
        least_cover: A type with less of a cell is left out, and the others take its place.
        years: Those whose cover the run meets.
        used: The names of the variables, drivers and parameters that the schemes have.
    """

    fields: Mapping[str, Field]
    igbp: str | None
    least_cover: float
    years: range
    elevation: float | None = None
    used: frozenset[str] = frozenset()

    @property
    def has_cover(self) -> bool:
        return self.igbp is None and "cover" in self.fields

    @property
    def changes(self) -> bool:
        """Whether cover may differ among the run's years."""
        if not self.has_cover or len(self.years) < 2:
            return False
        stated = (self.fields.get(name) for name in ("cover", "crop_fraction"))
        spans = [1970 + f.months[[0, -1]] // 12 for f in stated if f and f.months is not None]
        return any(first < self.years[-1] and self.years[0] < last for first, last in spans)

    @property
    def types(self) -> list[str]:
        """Every plant type that a cell may hold."""
        if not self.has_cover:
            return _igbp_types([self.igbp] if self.igbp else land_cover.CLASSES[:-1])
        crops = _CROPS if "crop_fraction" in self.fields else ()
        return sorted({*self.fields["cover"].types, *crops} - {BARE})

    @property
    def drivers(self) -> list[str]:
        """The drivers that the surface gives the schemes."""
        names = [*surface_drivers(), "lai"]
        return [name for name in names if name in self.fields and name in self.used]

    def _in_year(self, reader: FieldReader, name: str, year: int) -> Floats:
        """As (cell, type): a line between the years given, and level beyond them."""
        months = self.fields[name].months
        if months is None:
            return reader.read(name)[:, 0]
        at = float(np.interp(year, 1970 + months // 12, np.arange(months.size)))
        values = reader.read(name, np.unique([math.floor(at), math.ceil(at)]))
        return values[:, 0] + (values[:, -1] - values[:, 0]) * (at % 1)

    def shares(
        self, reader: FieldReader, cells: Sequence[Cell], year: int, check: bool = True
    ) -> Floats:
        """Each of ``types``, and then bare ground, as shares of the land. NaN where it is none."""
        types = [*self.types, BARE]
        given = self._in_year(reader, "cover", year)
        shares = np.zeros((len(cells), len(types)))
        for column, name in enumerate(self.fields["cover"].types):
            shares[:, types.index(name)] += np.nan_to_num(given[:, column])
        crops = np.zeros(len(cells))
        if "crop_fraction" in self.fields:
            crops = np.nan_to_num(self._in_year(reader, "crop_fraction", year)[:, 0])
        total = shares.sum(axis=1)
        wrong = (np.minimum(shares.min(axis=1), crops) < -_REFUGE) | (
            np.maximum(total, crops) > 1 + _ROUNDING
        )
        if check and wrong.any():
            cell = int(wrong.argmax())
            raise ConfigurationError(
                f"{self.fields['cover'].input.label}: at {cells[cell]} the covers add up to"
                f" {total[cell]:.4g}, and crops are {crops[cell]:.4g}. Each is a share from 0 to 1."
                " For percentages, state units = { cover = '%' }."
            )
        shares[:, -1] += np.maximum(1 - total, 0)
        shares *= (1 - np.minimum(crops, 1))[:, None]
        for cell in np.flatnonzero(crops).tolist():
            shares[cell, types.index(_crop_at(cells[cell].lat))] += crops[cell]
        if "land_fraction" not in self.fields:
            shares[total + crops == 0] = np.nan
        shares[np.isnan(given).all(axis=1)] = np.nan
        return shares.clip(0)

    def land_fractions(self, cells: Sequence[Cell]) -> Floats:
        """The share of each cell that is land without ice."""
        land = np.ones(len(cells))
        with reading(self.fields, cells) as reader:
            if "land_fraction" in self.fields:
                land = reader.read("land_fraction", before=np.nan_to_num)[:, 0, 0]
            elif self.has_cover:
                land = reader.read("cover", np.array([0]), _has_any)[:, 0, 0]
            elif self.igbp is None:
                land = reader.read("igbp", before=_is_land, mean=True)[:, 0, 0]
            if np.nanmax(land, initial=0) > 1 + _ROUNDING:
                raise ConfigurationError(
                    f"{self.fields['land_fraction'].input.label}: the land fraction reaches"
                    f" {np.nanmax(land):g}. If in %, state units = {{ land_fraction = '%' }}."
                )
            if "ice_fraction" in self.fields:
                land = land - reader.read("ice_fraction", before=np.nan_to_num)[:, 0, 0]
            if self.has_cover and (land > _REFUGE).any():
                shares = self.shares(reader, cells, self.years[0], check=False)
                land[np.isnan(shares[:, 0])] = 0
        return np.where(land > _REFUGE, np.minimum(land, 1), 0.0)


def _has_any(cover: Floats) -> Floats:
    return (np.nansum(cover, axis=1, keepdims=True) > 0).astype(float)


def _is_land(classes: Floats) -> Floats:
    return (~np.isnan(classes) & ~np.isin(classes, _WATER)).astype(float)


class Land:
    """The surface of some cells, read once."""

    def __init__(self, surface: Surface, cells: Sequence[Cell]) -> None:
        self._surface, self._cells = surface, cells
        self._types = [*surface.types, BARE]
        fields = surface.fields
        with reading(fields, cells) as reader:
            self._fixed = {
                name: reader.read(name)
                for name, field in fields.items()
                if field.months is None and name not in ("cover", "igbp")
                if name != "lai" or surface.used & {"lai", MONTHLY_LEAF_AREA}
            }
            if surface.has_cover:
                self._first = surface.shares(reader, cells, surface.years[0])
                most = self._first
                for year in surface.years[1:] if TARGET_AREA in surface.used else ():
                    most = np.fmax(most, surface.shares(reader, cells, year))
                self._kept = (most > surface.least_cover) | (most == most.max(axis=1)[:, None])
            elif surface.igbp is None:
                self._classes = reader.read(
                    "igbp", before=lambda c: np.where(_is_land(c), c, np.nan)
                )

    def _value(self, name: str, cell: int, pft: str | None = None) -> Floats:
        """A fixed field's values in time, for a plant type if it has types. NaN if unknown."""
        if name not in self._fixed:
            return np.array([np.nan])
        values, types = self._fixed[name][cell], self._surface.fields[name].types
        columns = [index for index, each in enumerate(types) if each == pft] if types else [0]
        return np.fmax.reduce(values[:, columns], axis=1, initial=np.nan)

    def _number(self, name: str, cell: int, pft: str | None = None) -> float | None:
        value = float(self._value(name, cell, pft)[0])
        return None if math.isnan(value) else value

    def elevation(self, cell: int) -> float:
        """In m, or NaN."""
        found = self._number("elevation", cell)
        return next(x for x in (self._surface.elevation, found, math.nan) if x is not None)

    def _soil(self, cell: int) -> Soil | None:
        sand, clay, silt, peat = (
            self._number(n, cell) for n in ("sand", "clay", "silt", "organic")
        )
        if sand is None or clay is None or not sand + clay + (silt or 0) + (peat or 0):
            return None if not peat else Soil(organic=peat)
        if not sand + clay + (silt or 0):
            return Soil(organic=min(peat or 0, 1))
        # Where peat is a constituent beside them, the three make up only the mineral part.
        mineral = sand + clay + silt if silt is not None and sand + clay + silt < 2 else 1.0
        return Soil(sand=sand / mineral, clay=clay / mineral, organic=min(peat or 0, 1))

    def _crop_dates(self, cell: int) -> dict[str, Any]:
        days = {name: self._number(name, cell) or 0 for name in ("planting_day", "harvest_day")}
        return {name: max(day, 1) for name, day in days.items()} if min(days.values()) > 0 else {}

    def _areas(self, cell: int, shares: Floats) -> Floats:
        areas = np.maximum(shares[cell, self._kept[cell]], _REFUGE)
        return np.nan_to_num(areas / areas.sum())

    def _cohort(self, cell: int, name: str) -> Cohort:
        height = self._number("height", cell, name)
        cohort = Cohort(name)
        if height and not cohort.pft.woody and not self._surface.fields["height"].types:
            height = None  # one height for a whole cell is that of its trees
        months = self._value("lai", cell, name)
        follows = MONTHLY_LEAF_AREA in self._surface.used and np.nanmax(months, initial=0) > 0
        values: Any = {MONTHLY_LEAF_AREA: np.resize(np.nan_to_num(months), 12)} if follows else {}
        return Cohort(
            name,
            height=height or None,
            values=values,
            **(self._crop_dates(cell) if cohort.pft.crop else {}),
        )

    def site(self, cell: int) -> Site:
        """The site of one cell, as it is in the first year."""
        surface, place = self._surface, self._cells[cell]
        about: dict[str, Any] = {"lat": place.lat, "lon": place.lon}
        if not math.isnan(elevation := self.elevation(cell)):
            about["elevation"] = elevation
        if soil := self._soil(cell):
            about["soil"] = soil
        if surface.has_cover:
            names = np.array(self._types)[self._kept[cell]].tolist()
            patches = [
                Patch(area, [] if name == BARE else [self._cohort(cell, name)])
                for name, area in zip(names, self._areas(cell, self._first), strict=True)
            ]
            site = Site(patches=patches, **about)
        else:
            code = surface.igbp or land_cover.find_class(f"{self._classes[cell, 0, 0]:g}")
            dates = self._crop_dates(cell) if code in ("CRO", "CVM") else {}
            site = Site.from_igbp(code, **dates, **about)
        for name in {each.pft.name for each in site.cohorts} if LEAF_MASS in surface.used else ():
            if leaf_mass := self._number("lma", cell, name):
                site.parameters[f"{LEAF_MASS}.{name}"] = leaf_mass
        return site

    def patch_areas(self, year: int) -> list[Floats]:
        """The area of each cell's patches in a year."""
        with reading(self._surface.fields, self._cells) as reader:
            shares = self._surface.shares(reader, self._cells, year)
        shares = np.where(np.isnan(shares), self._first, shares)
        return [self._areas(cell, shares) for cell in range(len(self._cells))]

    def drivers(self, times: Integers, calendar: str) -> dict[str, Floats]:
        """The surface's drivers at some times, as (time, cell), or (cell,) if they are level."""
        calendar = "standard" if calendar == "proleptic_gregorian" else calendar
        now = month_of(times, calendar)
        months = np.arange(now[0] - 1, now[-1] + 2)
        drivers = {}
        for name in self._surface.drivers:
            values = self._by_month(name, months)
            if name == "lai":
                edges = month_starts(np.append(months, months[-1] + 1), calendar)
                middles = (edges[:-1] + edges[1:]) / 2
                drivers[name] = np.stack([np.interp(times, middles, row) for row in values], 1)
            elif self._surface.fields[name].time_dim:
                drivers[name] = values.T[now - months[0]]
            else:
                drivers[name] = values[:, 0]
        return drivers

    def _by_month(self, name: str, months: Integers) -> Floats:
        """As (cell, month). A dated value holds until the next one."""
        field = self._surface.fields[name]
        if field.months is None:
            values = self._fixed[name][:, months % 12 * field.is_seasonal]
        else:
            held = np.maximum(np.searchsorted(field.months, months, side="right") - 1, 0)
            wanted, which = np.unique(held, return_inverse=True)
            with reading(self._surface.fields, self._cells) as reader:
                values = reader.read(name, wanted)[:, which]
        if not field.types:
            return values[..., 0]
        if MONTHLY_LEAF_AREA in self._surface.used and field.months is None:
            return np.full(values.shape[:2], np.nan)  # each cohort follows its own
        return self._over_types(field, values)

    def _over_types(self, field: Field, values: Floats) -> Floats:
        """The whole cell's leaf area. Crops that the cover leaves out take the mean of the rest."""
        cover = self._surface.fields.get("cover")
        if cover is None or cover.types != field.types:
            raise ConfigurationError(
                f"{field.input.label}: {field.variable} is by plant type, so it needs a cover with"
                " the same types."
            )
        with reading(self._surface.fields, self._cells) as reader:
            shares = self._surface._in_year(reader, "cover", self._surface.years[0])
        return sum(
            np.nan_to_num(values[..., column] * shares[:, None, column])
            for column in range(len(field.types))
        ) + np.zeros(values.shape[:2])
