"""An experiment's tables as the options of a grid run."""

from pathlib import Path
from typing import Any

import attrs

from ent.errors import ConfigurationError
from ent.experiments import Experiment, place, tables
from ent.forcing.mapping import as_entries

GRID = {
    **dict.fromkeys(("surface", "region"), tables.ANY),
    **dict.fromkeys(("stride", "block", "spin_up_cycle", "workers"), tables.WHOLE),
    **dict.fromkeys(("on", "scheduler"), tables.TEXT),
    **dict.fromkeys(("totals", "maps"), tables.PATH),
    **{"least_cover": tables.NUMBER, "regions": tables.TABLE},
}
# What is made from a result, and so is no option of the run.
PRODUCTS = ("totals", "maps", "regions")
_STUDIES = ("vary", "cases", "ensemble", "sensitivity", "attribution", "calibration")


def _found(folder: Path, given: Any) -> Any:
    """A file, or a table with a source, as seen from ``folder``."""
    if isinstance(given, str):
        return tables.found_from(folder, given)
    if isinstance(given, dict) and "source" in given:
        return given | {"source": [_found(folder, each) for each in as_entries(given["source"])]}
    return given


def with_paths(experiment: Experiment, folder: Path) -> Experiment:
    """The experiment with its table ``[grid]`` checked, and that table's files found."""
    grid = tables.checked("grid", experiment.grid, GRID)
    for key in grid.keys() & {"region", "totals", "maps"}:
        grid[key] = _found(folder, grid[key])
    if "surface" in grid:
        grid["surface"] = [_found(folder, each) for each in as_entries(grid["surface"])]
    if "regions" in grid:
        grid["regions"] = {name: _found(folder, each) for name, each in grid["regions"].items()}
    return attrs.evolve(experiment, grid=grid)


def _refuse_what_needs_a_site(experiment: Experiment) -> None:
    if not isinstance(experiment.site, dict):
        raise ConfigurationError("A grid makes its own sites. Leave out the experiment's Site.")
    unused = [
        *(f"[{name}]" for name in (*_STUDIES, "stand", "pfts") if getattr(experiment, name)),
        *sorted(experiment.site.keys() - {"igbp", "lat", "lon", "elevation"}),
        *(f"spin_up.{key}" for key in experiment.spin_up.keys() - {"enabled", "years"}),
    ]
    if unused:
        raise ConfigurationError(f"{unused[0]} is for a site, and not for a grid. Leave it out.")


def options_of(experiment: Experiment) -> dict[str, Any]:
    """The keywords of ``run``, with ``forcing`` and ``output`` among them."""
    _refuse_what_needs_a_site(experiment)
    if isinstance(experiment.forcing, dict):
        reading = place.reading_options(experiment.forcing, experiment.site)
    else:
        reading = place.reading_options({"source": experiment.forcing}, experiment.site)
    if "source" not in reading:
        raise ConfigurationError('[forcing] needs source = "FILE", or a list of files.')
    spin_up, output = experiment.spin_up, dict(experiment.output)
    options = {
        "forcing": reading.pop("source"),
        "output": output.pop("path", None),
        "outputs": output.pop("variables", None),
        "igbp": experiment.site.get("igbp"),
        "preset": experiment.preset,
        "schemes": experiment.schemes,
        "parameters": experiment.parameters,
        "changes": experiment.drivers,
        "spin_up": spin_up.get("enabled", True) and spin_up.get("years", True),
    }
    grid = tables.checked("grid", experiment.grid, GRID)
    return reading | options | output | {k: v for k, v in grid.items() if k not in PRODUCTS}
