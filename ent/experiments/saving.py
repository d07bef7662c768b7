"""Writing what an experiment returns: a file, or for a comparison a folder."""

from pathlib import Path

import pandas as pd
import xarray as xr

from ent.errors import FileError
from ent.experiments.experiment import COMPARISON, beside_table
from ent.files import PathLike, atomic_path
from ent.output.files import write_result
from ent.output.fluxnet import _as_text


def make_folder(path: PathLike) -> Path:
    """The folder, made if it is not there."""
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(f"Cannot make the folder {path}: {error.strerror}.") from error
    return Path(path)


def save(result: xr.Dataset, path: PathLike) -> None:
    """Write a result as ``ent.write_result`` does, and the experiment of a CSV file beside it.

    A comparison goes to a folder, with its tables and figures, unless ``path`` ends in ``.nc``.
    """
    suffix = Path(path).suffix.lower()
    if "factors" in result.attrs and suffix != ".nc":
        _save_comparison(result, make_folder(path))
        return
    if suffix == ".csv" and "variable" in result.dims:
        raise FileError(f"This result has too many dimensions for a table. End {path} in .nc.")
    write_result(result, path)
    if suffix == ".csv" and "experiment" in result.attrs:
        with atomic_path(beside_table(path)) as scratch:
            scratch.write_text(result.attrs["experiment"], encoding="utf-8")


def differences(result: xr.Dataset) -> pd.DataFrame:
    """A comparison's means, a row for each variable and member."""
    dims = ["variable", *result["failure"].dims]
    first = result["mean"] - result["difference"]
    table = xr.Dataset(
        {
            "units": result["variable_units"],
            **{name: result[name] for name in ("mean", "difference")},
            "percent": 100 * result["difference"] / abs(first.where(first != 0)),
            **{name: result[name] for name in ("bias", "rmse", "failure") if name in result},
        }
    )
    return table.reset_coords(drop=True).to_dataframe(dims).reset_index()


def _save_comparison(result: xr.Dataset, folder: Path) -> None:
    from ent.experiments.figures import draw_comparison

    write_result(result, folder / COMPARISON)
    shares = result["variance_share"].to_pandas().reset_index()
    for name, table in (("differences", differences(result)), ("variance", shares)):
        with atomic_path(folder / f"{name}.csv") as scratch:
            table.map(_as_text).to_csv(scratch, index=False, float_format="%.6g")
    draw_comparison(result, folder)
