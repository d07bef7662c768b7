"""The keywords of ``read_forcing``, kept in a TOML file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ent.errors import ConfigurationError
from ent.text import read_toml


def as_entries(given: Any) -> list[Any]:
    """The entries of ``extra``, which may be one or a list."""
    return list(given) if isinstance(given, list | tuple) else [] if given is None else [given]


def relative_to(folder: Path, options: Mapping[str, Any]) -> dict[str, Any]:
    """The same options, with each further file as a dict whose source is found from ``folder``."""
    entries = []
    for given in as_entries(options.get("extra")):
        entry = given if isinstance(given, Mapping) else {"source": given}
        if not isinstance(entry.get("source"), str | Path):
            raise ConfigurationError('An entry of extra needs a source, as in source = "lai.csv".')
        entries.append({**entry, "source": folder / Path(entry["source"]).expanduser()})
    return {**options, "extra": entries}


def read_mapping(path: Path) -> dict[str, Any]:
    """Options for ``read_forcing``, which checks them."""
    options = read_toml(path)
    if "source" in options:
        raise ConfigurationError(f"{path} says how to read a file, not which: remove its source.")
    return relative_to(path.parent, options)
