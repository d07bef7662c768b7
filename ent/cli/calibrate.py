"""``ent calibrate``."""

from pathlib import Path
from typing import Annotated

import typer

from ent.cli.console import progress_bar
from ent.cli.experiment import Threads
from ent.cli.reading import check_not_an_input
from ent.errors import FileError
from ent.files import check_writable


def calibrate(
    file: Annotated[Path, typer.Argument(metavar="EXPERIMENT.toml", help="With [calibration].")],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE.toml", help="[default: EXPERIMENT.parameters.toml]"
        ),
    ] = None,
    threads: Threads = None,
) -> None:
    """Fit parameters to towers, and write a file for ent run --parameters.

    The skill, the folds and the fitted points go beside it, in NetCDF.
    """
    from ent import experiments
    from ent.cli.findings import print_calibration

    experiment = experiments.Experiment.load(file)
    named = output or (experiment.calibration or {}).get("path")
    path = check_writable(named or f"{file.stem}.parameters.toml")
    if path.suffix.lower() != ".toml":
        raise FileError(f"A parameter file is TOML. End {path} in .toml.")
    details = check_writable(path.with_suffix(".nc"))
    for each in (path, details):
        check_not_an_input(each, [file, *experiment.files()], {"extra": []})
    fitted = experiments.calibrate(experiment, threads=threads, stages=progress_bar)
    experiments.write_parameters(fitted, path)
    experiments.save(fitted, details)
    print_calibration(fitted)
    print(f"Wrote {path} and {details}")
