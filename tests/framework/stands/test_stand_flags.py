import pytest
import xarray as xr

from ent.cli import main
from helpers import summer


def test_run_takes_an_inventory_and_its_species(tmp_path, monkeypatch, capsys):
    def run(*flags):
        stand = ["--stand", "trees.csv", "--pfts", "species.toml"]
        with pytest.raises(SystemExit):
            main(["run", "weather.nc", "--no-spin-up", *stand, *flags])
        return " ".join("".join(capsys.readouterr()).split())

    monkeypatch.chdir(tmp_path)
    summer().to_netcdf("weather.nc")
    (tmp_path / "trees.csv").write_text("species,dbh\nQURU,35\nTsuga canadensis,12\n")
    (tmp_path / "species.toml").write_text('[QURU]\nparent = "cold_broadleaf_early"\n')

    assert "Wrote" in run("--plot-area", "40", "--by", "pft", "-o", "out.nc")
    assert list(xr.load_dataset("out.nc")["pft"].values) == ["QURU", "evergreen_needleleaf_late"]
    assert "--plot-area" in run("-o", "out.nc")
    assert "overwrite" in run("-o", "trees.csv")
    assert "Keep one" in run("--igbp", "DBF", "-o", "out.nc")
