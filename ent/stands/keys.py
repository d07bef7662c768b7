"""Checking the tables of a TOML file, with errors that say where the fault is."""

import contextlib
import numbers
import os
from collections.abc import Iterator, Mapping
from typing import Any

from ent.errors import ConfigurationError, unknown

# What a key may hold, and the words for it.
Kind = tuple[tuple[type, ...], str]
NUMBER: Kind = ((numbers.Real,), "a number, without quotation marks or units")
TEXT: Kind = ((str,), "text in quotation marks")
FILE: Kind = ((str, os.PathLike), "a file's name in quotation marks")
FLAG: Kind = ((bool,), "true or false")
TABLE: Kind = ((Mapping,), "a table")
LIST: Kind = ((list, tuple), "a list")
TABLES: Kind = ((list, tuple), "a list of tables, each headed with [[double brackets]]")


def either(*kinds: Kind) -> Kind:
    """A key that may hold any of several kinds."""
    return sum((types for types, _ in kinds), ()), ", or ".join(words for _, words in kinds)


@contextlib.contextmanager
def within(place: str) -> Iterator[None]:
    """Put a file's name, or a table's, before any error of configuration."""
    try:
        yield
    except ConfigurationError as error:
        raise type(error)(f"{place}: {error}") from None


def checked(table: Any, kinds: Mapping[str, Kind]) -> dict[str, Any]:
    """A copy of a table, all of whose keys are known and hold the right kind of value."""
    if not isinstance(table, Mapping):
        raise ConfigurationError(f"Expected a table of keys and values, not {table!r}.")
    for key, value in table.items():
        if key not in kinds:
            raise ConfigurationError(unknown("key", key, kinds))
        types, words = kinds[key]
        if not isinstance(value, types) or (isinstance(value, bool) and bool not in types):
            raise ConfigurationError(f"{key} must be {words}, not {value!r:.80}.")
    return dict(table)


def addresses(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Parameters by address, whether or not TOML has nested their dotted names."""
    flat: dict[str, Any] = {}
    for key, value in table.items():
        nested = isinstance(value, Mapping)
        found = addresses(value, f"{prefix}{key}.") if nested else {f"{prefix}{key}": value}
        if repeated := found.keys() & flat.keys():
            raise ConfigurationError(f"Parameter {min(repeated)} is given twice. Keep one.")
        flat |= found
    return flat
