"""``ent inspect``."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ent.cli.console import print_table
from ent.cli.reading import advising_flags, check_not_an_input, in_flags, reads_forcing


@reads_forcing
def inspect(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE", help="Weather or fluxes: one record.")
    ],
    reading: dict[str, Any],
    plot: Annotated[
        Path | None, typer.Option("--plot", "-o", metavar="FIGURE.png", help="Draw it too.")
    ] = None,
) -> None:
    """Show what Ent makes of a file of weather or fluxes."""
    from ent.forcing.survey import COLUMN_HEADINGS, DRIVER_HEADINGS, survey

    if plot:
        from ent.forcing import figure

        figure.check_destination(plot)
        check_not_an_input(plot, files, reading)
    with advising_flags():
        found = survey(files, **reading)
    print(found.loaded.record.label)
    for name, fact in found.facts().items():
        print(f"  {name:18}{fact}")
    print_table(COLUMN_HEADINGS, found.columns())
    if found.forcing is not None:
        print_table(DRIVER_HEADINGS, found.drivers(), "As forcing")
    refusals = [found.refusal] if found.refusal else []
    for kind, messages in (
        ("Note", found.notices),
        ("Warning", found.doubts),
        ("It cannot drive a run", refusals),
    ):
        for message in messages:
            print(f"{kind}: {in_flags(message)}")
    if plot:
        figure.draw(found, plot)
        print(f"Wrote {plot}")
