"""Finding an inventory's columns, and their units, from their headings."""

import math
from collections.abc import Mapping

import attrs
import numpy as np
from numpy.typing import NDArray

from ent.errors import ConfigurationError, FileError, notice, unknown
from ent.text import Table, simplify

_HECTARE, _ACRE, _FOOT = 1e4, 4046.8564224, 0.3048


def _spelt(factors: Mapping[str, float]) -> dict[str, float]:
    return {unit: factor for units, factor in factors.items() for unit in units.split()}


_CENTIMETRES = _spelt({"cm": 1, "mm": 0.1, "m": 100, "in inch inches": 2.54})
_PER_AREA = _spelt({"ha ha_1 hectare": 1 / _HECTARE, "m2 m_2": 1, "ac acre ac_1 acre_1": 1 / _ACRE})


@attrs.frozen
class Role:
    """What a column may be called, best first, and its units with their factors to Ent's."""

    names: str
    factors: Mapping[str, float] = attrs.field(factory=dict)
    usual: str | None = None


ROLES = {
    "pft": Role("pft plant_type plant_functional_type"),
    "species": Role(
        "scientific_name latin_name latin species species_name taxon common_name tree_species"
        " species_code spcd sp spp"
    ),
    "genus": Role("genus"),
    "dbh": Role("dbh diameter diam diameter_at_breast_height d130 dbh130", _CENTIMETRES, "cm"),
    "girth": Role(
        "girth gbh cbh circumference",
        {unit: factor / math.pi for unit, factor in _CENTIMETRES.items()},
        "cm",
    ),
    "height": Role("height tree_height", _spelt({"m": 1, "dm": 0.1, "cm": 0.01, "ft": _FOOT}), "m"),
    "density": Role("density stem_density stems trees n expansion_factor", _PER_AREA),
    "count": Role(
        "count n stems trees number frequency stem_count tree_count n_stems n_trees"
        " number_of_stems number_of_trees"
    ),
    "plot": Role("plot plot_id plot_no plot_number plot_name plot_code plotid patch"),
    "plot_area": Role(
        "plot_area plot_size area",
        _spelt({"m2 m_2 sqm": 1, "ha hectare hectares": _HECTARE, "ac acre acres": _ACRE}),
        "m2",
    ),
    "status": Role("status tree_status"),
    "year": Role("year census census_year"),
}
_ABBREVIATIONS = {"tph": "trees_ha", "sph": "stems_ha", "tpa": "trees_acre"}
_FILLERS = {"per", "a", "stems", "trees", "plants", "individuals", "ind", "n", "no", "1"}
HEADINGS = {name for role in ROLES.values() for name in role.names.split()}


@attrs.frozen
class Column:
    """A column of a table, and the factor that takes its numbers to cm, m or m2."""

    table: Table
    name: str
    factor: float = 1.0
    units_stated: bool = False

    def numbers(self) -> NDArray[np.float64]:
        """Its values, with NaN for a missing one."""
        return self.table.numbers(self.name) * self.factor

    def text(self) -> list[str]:
        """Its cells, with ``""`` for a missing one."""
        return self.table.text(self.name)


def _unit(text: str) -> str:
    """Units less the words that say nothing: ``stems per ha`` is ``ha``."""
    words = simplify(text).split("_")
    while len(words) > 1 and words[0] in _FILLERS:
        del words[0]
    return "_".join(words)


def _match(table: Table, role: Role) -> tuple[str, str] | None:
    """The heading that fits a role, and the units that its name ends with."""
    for known in role.names.split():
        found = {}
        for name in table.names:
            plain = _ABBREVIATIONS.get(simplify(name), simplify(name))
            suffix = _unit(plain.removeprefix(known))
            if plain == known or (plain.startswith(f"{known}_") and suffix in role.factors):
                found[name] = suffix
        if len(found) > 1:
            raise FileError(f"{table.label} has both {' and '.join(found)}. Rename one.")
        if found:
            return found.popitem()
    return None


def _is_count(table: Table, name: str, suffix: str) -> bool:
    """``stems`` is a count, and ``stems/ha`` a density."""
    per_area = suffix or _unit(table.units.get(name, "")) in _PER_AREA
    return not per_area and (simplify(name) in ROLES["count"].names.split())


def _column(table: Table, key: str, name: str, suffix: str, given: str | None) -> Column:
    role = ROLES[key]
    if not role.factors:
        return Column(table, name)
    in_file = table.units.get(name) or suffix
    stated = given or in_file
    unit = _unit(stated) if stated else role.usual
    if unit is None:
        raise FileError(
            f"{table.label}: {name} could be stems a hectare or a square metre. Head the column"
            " 'density (ha-1)' or 'density (m-2)'."
        )
    if unit not in role.factors:
        raise FileError(f"{table.label}, column {name}: {unknown('unit', stated, role.factors)}")
    for other in map(_unit, (suffix, in_file)):
        if role.factors.get(other, role.factors[unit]) != role.factors[unit]:
            raise FileError(f"{table.label}: {name} is said to be in both {stated} and {other}.")
    return Column(table, name, role.factors[unit], bool(stated))


def find_columns(
    table: Table, named: Mapping[str, str], units: Mapping[str, str]
) -> dict[str, Column]:
    """The table's columns by role. ``named`` and ``units`` are the user's word on some roles."""
    for key in (*named, *units):
        if key not in ROLES:
            raise ConfigurationError(unknown("kind of column", key, ROLES))
    found: dict[str, tuple[str, str]] = {}
    for key, heading in named.items():
        if (name := table.find(str(heading))) is None:
            raise FileError(f"{table.label}: {unknown('column', heading, table.names)}")
        suffix = simplify(name).rpartition("_")[2]
        found[key] = name, suffix if suffix in ROLES[key].factors else ""
    for key, role in ROLES.items():
        match = None if key in found else _match(table, role)
        if match is None or any(match[0] == name for name, _ in found.values()):
            continue
        if key != "density" or key in units or not _is_count(table, *match):
            found[key] = match
    used = {name for name, _ in found.values()}
    if unused := [name for name in table.names if name and name not in used]:
        notice(f"{table.label}: not using the columns {', '.join(unused[:30])}.")
    table.load(used)
    return {key: _column(table, key, *match, units.get(key)) for key, match in found.items()}
