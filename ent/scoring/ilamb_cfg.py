"""ILAMB's configuration files, as the tables of a suite."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ent.errors import ConfigurationError, notice
from ent.text import read_text

_METHODS = {
    "ConfEvapFraction": "evaporative_fraction",
    "ConfAlbedo": "albedo",
    "ConfNBP": "nbp",
    "ConfRunoff": "runoff",
    "ConfTWSA": "twsa",
    "ConfBurntArea": "mean_state",
    "Confrontation": None,
}
_SKIPS = {
    "skip_rmse": "rmse",
    "skip_cycle": "phase",
    "skip_iav": "iav",
    "skip_taylor": "trajectory",
}
_RENAMED = {"alternate_vars": "alternates", "derived": "derived", "plot_unit": "report_units"}
_RENAMED |= {"rmse_score_basis": "rmse_basis", "variable": "variable"}
_SOURCES = ("source", "hfls_source", "hfss_source")
_OF_LOOKS = ("bgcolor", "cmap", "table_unit", "space_mean", "limit_type", "land")
_KNOWN = {*_SKIPS, *_RENAMED, *_SOURCES, *_OF_LOOKS, "weight", "ctype", "mass_weighting"}
_KNOWN |= {"relationships", "regions", "y0", "yf", "uncertainty"}
_BASINS = "basins_0.5x0.5.nc"  # where ILAMB looks for them
_QUOTES = "\"'“”‘’"

Section = dict[str, tuple[str, int]]  # each key's value and line


def _sections(path: Path) -> list[tuple[str, str, Section]]:
    """Each heading's level (h1, h2, or "" for a dataset), name and keys."""
    found: list[tuple[str, str, Section]] = []
    for number, whole in enumerate(read_text(path).splitlines(), start=1):
        line = re.sub(r"^((?:[^\"#]|\"[^\"]*\")*)#.*", r"\1", whole).strip()
        if heading := re.fullmatch(r"\[\s*(?:([hH][12])\s*:)?(.+)\]", line):
            found.append(((heading[1] or "").lower(), heading[2].strip(), {}))
        elif (entry := re.fullmatch(r"(\w+)\s*=(.*)", line)) and found:
            key = entry[1].lower()
            if key in found[-1][2]:
                raise ConfigurationError(f"{path}, line {number}: {key} is given twice.")
            found[-1][2][key] = (entry[2].strip().strip(_QUOTES).strip(), number)
        elif line:
            raise ConfigurationError(
                f"{path}, line {number}: expected a [heading], or key = value under one, not"
                f" {line[:60]!r}."
            )
    return found


def _value(path: Path, section: Section, key: str, default: Any) -> Any:
    """A key's value, of the type of ``default``."""
    if key not in section:
        return default
    text, line = section[key]
    try:
        if isinstance(default, bool):
            return {"true": True, "false": False}[text.lower()]
        if isinstance(default, list):
            return [name for each in text.split(",") if (name := each.strip(_QUOTES + " "))]
        return type(default)(text)
    except (KeyError, ValueError):
        wanted = "True or False" if isinstance(default, bool) else "a number"
        raise ConfigurationError(
            f"{path}, line {line}: {key} must be {wanted}, not {text!r}."
        ) from None


def _dataset(path: Path, root: Path, keys: Section, weight: float) -> dict[str, Any]:
    kind = _value(path, keys, "ctype", "Confrontation")
    table: dict[str, Any] = {"weight": weight}
    if kind not in _METHODS:
        return table | {"problem": f"ILAMB's {kind} is not part of the method that Ent implements."}
    table |= {ours: keys[theirs][0] for theirs, ours in _RENAMED.items() if theirs in keys}
    table["alternates"] = _value(path, keys, "alternate_vars", [])
    table["skip"] = [ours for theirs, ours in _SKIPS.items() if _value(path, keys, theirs, False)]
    if "rmse" in table["skip"]:
        table["skip"].append("iav")  # as in ILAMB
    table["mass_weighting"] = _value(path, keys, "mass_weighting", False)
    table["method"] = _METHODS[kind]
    for key, ours, default in (
        ("relationships", "relationships", []), ("regions", "regions", []),
        ("y0", "start", 0), ("yf", "end", 0), ("uncertainty", "uncertainty", 0.0),
    ):  # fmt: skip
        if key in keys:
            table[ours] = _value(path, keys, key, default)
    sources = [keys[key][0] for key in _SOURCES if key in keys]
    if not sources:
        return table | {"problem": f"{path.name} gives it no source."}
    source = Path(sources[0])
    if kind == "ConfRunoff":
        table["basins"] = str(source.with_name(_BASINS))
    elif kind == "ConfTWSA":
        basins = source.parent.parent.parent / "mrro" / "Dai" / _BASINS
        table |= {"basins": str(basins)} if (root / basins).exists() else {}
    elif kind == "ConfAlbedo":  # ILAMB keeps the fluxes beside the albedo
        fluxes = [sources[0].replace("albedo", name) for name in ("rsus", "rsds")]
        if fluxes[0] != fluxes[1] and all((root / each).exists() for each in fluxes):
            sources = fluxes
    return table | {"source": sources}


def _note_unused(path: Path, keys: Mapping[str, Any]) -> None:
    if unused := sorted(set(keys) - _KNOWN):
        notice(f"{path.name}: these keys have no effect here: {', '.join(unused)}.")


def read(path: Path, root: Path) -> dict[str, Any]:
    """The tables that the same suite would have in TOML. Headings pass their keys down."""
    variables: dict[str, Any] = {}
    group, of_group, title, of_variable = "", Section(), "", Section()
    sections = _sections(path)
    for level, name, keys in sections:
        weight = _value(path, keys, "weight", 1.0)
        if level == "h1":
            group, of_group, title = name, keys, ""
        elif level == "h2":
            title = name if name not in variables else f"{name} ({group})"
            if title in variables:
                raise ConfigurationError(f"{path} has [h2: {name}] twice.")
            of_variable = of_group | keys
            variables[title] = {"group": group, "weight": weight, "datasets": {}}
        elif not title or "variable" not in of_variable | keys:
            raise ConfigurationError(f"{path}: [{name}] must follow an [h2: ...] with a variable.")
        elif name in variables[title]["datasets"]:
            raise ConfigurationError(f"{path} has [{name}] twice under {title}.")
        else:
            variables[title]["datasets"][name] = _dataset(path, root, of_variable | keys, weight)
    _note_unused(path, {key: None for _, _, keys in sections for key in keys})
    return {"variables": variables}
