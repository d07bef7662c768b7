"""``ent demo``."""

from pathlib import Path
from typing import Annotated

import typer

from ent.cli import options
from ent.errors import FileError

_LAT, _LON = 42.5, -72.2
_TITLE = "A mixed stand on generated weather"
_DESCRIPTION = (
    "A deciduous and evergreen forest with a meadow. The weather is generated from monthly"
    " normals, not measured."
)


def demo(
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder to write to.")] = Path(
        "ent-demo"
    ),
    preset: options.Preset = "default",
    seed: Annotated[int, typer.Option(min=0, help="Of the weather generator.")] = 0,
) -> None:
    """Run a mixed stand on generated weather, and report on it. Needs no file."""
    import ent
    from ent.cli.simulate import print_summary, simulate
    from ent.output.figure import draw_overview
    from ent.report import report_runs
    from ent.report.folder import check_folder

    cohorts = [ent.Cohort("dbf", height=22, cover=0.65), ent.Cohort("enf", height=14, cover=0.35)]
    patches = [ent.Patch(0.85, cohorts), ent.Patch(0.15, [ent.Cohort("c3_grass")])]
    model = ent.Model(ent.Site(lat=_LAT, lon=_LON, patches=patches), preset)
    try:
        check_folder(output).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(f"Cannot make the folder {output}: {error.strerror}.") from error
    print(_DESCRIPTION)
    weather = ent.generate_weather(lat=_LAT, lon=_LON, years=3, seed=seed)
    result = simulate(model, weather, spin_up=True, every="day", by="pft")
    ent.write_result(result, output / "demo.nc")
    draw_overview(result, output / "demo.png", _TITLE)
    index = report_runs({preset: result}, output, title=_TITLE, description=_DESCRIPTION)
    print_summary(result)
    print(f"Wrote {output / 'demo.nc'}, {output / 'demo.png'} and the report, {index}")
