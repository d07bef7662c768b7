"""``ent schemes``."""

import inspect
from typing import Annotated

import typer

from ent.cli.console import print_table


def schemes(
    process: Annotated[str | None, typer.Argument(help="Describe this process's schemes.")] = None,
) -> None:
    """List the processes and their schemes."""
    from ent.plugin.registry import registry

    found = registry().schemes
    if process is None:
        print_table(
            ("process", "schemes"),
            [(name, ", ".join(sorted(found[name]))) for name in sorted(found)],
        )
        print(f"Presets: {', '.join(sorted(registry().presets))}")
        return
    if process not in found:
        raise registry().unknown("process", process, found)
    for _, scheme in sorted(found[process].items()):
        print(f"{scheme.label()} (every {scheme.every})\n{inspect.getdoc(scheme)}")
        rows = [
            (
                name,
                each.units,
                ", ".join(each.choices) or "{:g} to {:g}".format(*each.bounds),
                each.doc,
            )
            for name, each in scheme.parameters().items()
        ]
        if rows:
            print_table(("parameter", "units", "range", "meaning"), rows)
        print()
