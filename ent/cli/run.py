"""``ent run``."""

from pathlib import Path
from typing import Annotated

import typer

from ent.cli import options
from ent.errors import ConfigurationError, FileError


def run(
    forcing: Annotated[Path, typer.Argument(help="A file of weather.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The result: OUT.nc or OUT.csv.")],
    lat: options.Lat = None,
    lon: options.Lon = None,
    utc_offset: options.UtcOffset = None,
    igbp: options.Igbp = None,
    elevation: options.Elevation = None,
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

    if check_destination(output).exists() and forcing.exists() and output.samefile(forcing):
        raise FileError(f"The result would overwrite the forcing, {forcing}. Give -o another name.")
    schemes, parameters = options.pairs("--use", use), options.settings(set_)
    weather = ent.read_forcing(
        forcing, lat=lat, lon=lon, utc_offset=utc_offset, elevation=elevation
    )
    flags = {"igbp": igbp, "canopy_height": canopy_height, "reference_height": reference_height}
    about = {**weather.attrs, **{name: value for name, value in flags.items() if value is not None}}
    if "igbp" not in about:
        raise ConfigurationError(
            f"{forcing} does not say what grows there. Give --igbp, such as --igbp DBF."
        )
    described = ("lat", "lon", "elevation", "canopy_height", "reference_height")
    site = ent.Site.from_igbp(
        about["igbp"],
        name=about.get("site_name"),
        **{name: about[name] for name in described if name in about},
    )
    model = ent.Model(site, preset, schemes, parameters)
    result = simulate(
        model, weather, spin_up, outputs=options.names(outputs), every=every, by=by, years=years
    )
    ent.write_result(result, output)
    print_summary(result)
    print(f"Wrote {output}")
