"""The flags that describe a stand in a file."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ent.errors import ConfigurationError, FileError

if TYPE_CHECKING:
    import xarray as xr

    from ent.ecosystem.site import Site


def check_stand_flags(
    stand: Path | None, igbp: str | None, pfts: Path | None, plot_area: float | None
) -> None:
    """Refuse a flag that would have no effect."""
    if stand and igbp:
        raise ConfigurationError("--stand and --igbp both say what grows there. Keep one.")
    if not stand and (pfts or plot_area is not None):
        raise ConfigurationError("--pfts and --plot-area describe a stand. Give --stand too.")


def stand_of(path: Path, weather: "xr.Dataset", reading: Mapping[str, Any], **flags: Any) -> "Site":
    """The site of a stand's file. Flags override the file, and the forcing fills in the rest."""
    import ent

    flags |= {name: reading.get(name) for name in ("lat", "lon", "elevation")}
    given = {name: value for name, value in flags.items() if value is not None}
    try:
        return ent.read_stand(path, defaults=weather.attrs, **given)
    except FileError as error:
        if ".toml" in path.name.lower():
            raise
        raise FileError(str(error).replace("give plot_area", "give --plot-area")) from None
