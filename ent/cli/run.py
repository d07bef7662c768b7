"""``ent run``."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ent.cli import options
from ent.cli.reading import advising_flags, check_not_an_input, reads_forcing, site_of
from ent.cli.stand import check_stand_flags, stand_of


@reads_forcing
def run(
    forcing: Annotated[
        list[Path], typer.Argument(metavar="FORCING", help="Weather: a file, or its parts.")
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The result: OUT.nc or OUT.csv.")],
    reading: dict[str, Any],
    igbp: options.Igbp = None,
    stand: options.Stand = None,
    pfts: options.Pfts = None,
    plot_area: options.PlotArea = None,
    canopy_height: options.CanopyHeight = None,
    reference_height: options.ReferenceHeight = None,
    preset: options.Preset = "default",
    use: options.Use = None,
    set_: options.Set = None,
    every: options.Every = "step",
    by: options.By = "site",
    outputs: options.Outputs = None,
    years: options.Years = None,
    spin_up: options.SpinUp = True,
) -> None:
    """Run a site on a file of weather."""
    import ent
    from ent.cli.simulate import print_summary, simulate
    from ent.output.files import check_destination

    check_not_an_input(check_destination(output), [*forcing, *filter(None, (stand, pfts))], reading)
    check_stand_flags(stand, igbp, pfts, plot_area)
    schemes, parameters = options.pairs("--use", use), options.settings(set_)
    with advising_flags():
        weather = ent.read_forcing(forcing, **reading)
    heights = {"canopy_height": canopy_height, "reference_height": reference_height}
    if stand:
        site = stand_of(stand, weather, reading, pfts=pfts, plot_area=plot_area, **heights)
    else:
        site = site_of(weather, igbp=igbp, **heights)
    model = ent.Model(site, preset, schemes, parameters)
    result = simulate(
        model, weather, spin_up, outputs=options.names(outputs), every=every, by=by, years=years
    )
    ent.write_result(result, output)
    print_summary(result)
    print(f"Wrote {output}")
