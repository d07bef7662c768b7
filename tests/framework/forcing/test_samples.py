"""Files as their providers publish them."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import ent
from ent.errors import EntWarning, ForcingError
from ent.forcing import read_forcing, read_observations

WEATHER = ["tas", "rsds", "rlds", "huss", "ps", "pr", "sfcWind", "co2"]
YEAR = 365.25 * 86400
DRY = {"constants": {"pr": 0}}
WIND = {"units": {"sfcWind": "m s-1"}}


def at(lat, lon, **options):
    return {"lat": lat, "lon": lon, **options}


# The files, what reading them takes, and the start in UTC, offset and mean °C that they give.
READ = [
    ("formats/AMF_US-CRT*", {}, "2011-01-01T05", -5, 10.6),
    ("formats/AMF_USMe2*", {}, "2005-01-01T08", -8, 7.3),
    ("formats/CN-Cng*Met.nc", {}, "2007-12-31T16", 8, 6.2),
    ("formats/FR-Pue*", {}, "2001-12-31T23", 1, 13.9),
    ("formats/Example_DETha98*", at(50.96, 13.57, **DRY), "1997-12-31T23", 1, 8.6),
    ("formats/FLX_CH-Cha*", at(47.21, 8.41), "2004-12-31T23", 1, 4.0),
    ("formats/US-MOz*", {"clock": "utc", "calendar": "standard"}, "2004-01-01T00", 0, 13.2),
    ("formats/Whroo*", at(-36.7, 145, units={"vpd": "kPa"}, **DRY), "2011-12-31T14", 10, 15.4),
    ("grids/met/era5_daily*", at(45.5, -73.4), "1990-01-01T00", 0, 6.8),
    ("grids/met/era5_finse*", at(60.6, 7.5), "2018-09-30T23", 0, -2.4),
    ("grids/met/era5_yukon*", at(65, -138), "2022-12-31T23", 0, -17.1),
    ("grids/met/livneh_findley*", WIND, "1970-01-01T08", -8, 3.2),
    ("grids/met/livneh_walnut*", at(31.7, -110, **WIND), "2008-01-01T07", -7, 17.6),
    ("grids/met/merra2*", at(51, 6.2, **DRY), "2015-01-01T00", 0, 1.4),
    ("grids/met/vic*", at(48.3, -120.8, clock="local"), "1949-01-01T08", -8, -16.2),
]
REFUSED = [
    ("formats/*_[Ff]lux.nc", {}, "no weather"),
    ("formats/Svartberget*", at(64.26, 19.77), "Prec is taken for precipitation, and has no units"),
    ("formats/US-MOz*", {}, "time axis cannot be trusted"),
    ("formats/US-Ton*", {}, "no specific humidity"),
    ("formats/Whroo*", at(-36.7, 145), "'vpd': 'kPa'"),
    ("grids/met/era5_finse*", {}, "holds 70 places"),
    ("grids/met/era5_yukon*accum.nc", at(65, -138), "no air temperature"),
    ("grids/met/livneh_findley*", {}, "wind is read as mm s-1"),
    ("grids/met/*_climatology.nc", at(45, 10), "climatology"),
    ("grids/met/BIOME4*", at(45, 10), "climatology"),
]


@pytest.mark.filterwarnings("error::ent.errors.EntWarning")
@pytest.mark.parametrize(("pattern", "options", "start", "offset", "celsius"), READ)
def test_a_sample_is_read_with_no_doubt(data, pattern, options, start, offset, celsius):
    forcing = read_forcing(sorted(data.glob(pattern)), **options)
    assert forcing.time_bounds[0, 0] == np.datetime64(start)
    assert forcing.utc_offset == offset
    assert float(forcing.tas.mean()) - 273.15 == pytest.approx(celsius, abs=0.15)
    assert np.isfinite(forcing[WEATHER].to_array()).all()


@pytest.mark.parametrize(("pattern", "options", "cause"), REFUSED)
def test_a_sample_is_refused_with_its_cause(data, pattern, options, cause):
    paths = sorted(data.glob(pattern))
    assert paths
    for path in paths:
        with pytest.raises(ForcingError, match=cause):
            read_forcing(path, **options)


@pytest.mark.parametrize(
    ("name", "options", "doubt"),
    [
        ("formats/ElSaler2Fluxnet.1.4_met.nc", {}, "an hour too early"),
        ("formats/ElSaler2Fluxnet.1.4_met.nc", {"utc_offset": 1}, "0.9 hours before solar noon"),
        ("formats/KrugerFluxnet.1.4_met.nc", {}, "relative humidity is 11 %"),
        ("grids/met/vic_stehekin_194901.nc", at(48.3, -120.8), "clock is local"),
    ],
)
def test_a_flawed_sample_draws_a_warning(data, name, options, doubt):
    with pytest.warns(EntWarning, match=doubt):
        read_forcing(data / name, **options)


@pytest.mark.parametrize(
    ("name", "options", "twin"),
    [
        ("CN-Cng_2008-2009_FLUXNET2015_Met.nc", {}, "CN-Cng"),
        ("FR-Pue_2002-2003_FLUXNET2015_Met.nc", {}, "FR-Pue"),
        ("AMF_USMe2_2005_L2_GF_V006.nc", {"columns": {"co2": None}}, "US-Me2"),
        (
            "Svartberget_meteo_2019.csv.gz",
            at(64.26, 19.77, utc_offset=1, columns={"ps": "P", "sfcWind": "U"})
            | {"units": {"pr": "mm/30min", "sfcWind": "m/s"}},
            "SE-Svb",
        ),
    ],
)
def test_two_formats_of_one_tower_give_the_same_drivers(data, name, options, twin):
    forcing = read_forcing(data / "formats" / name, **options)
    place = at(forcing.lat, forcing.lon, utc_offset=forcing.utc_offset)
    other = read_forcing(data / "towers" / f"{twin}.csv.gz", **place)
    if twin == "SE-Svb":  # whose two files differ on which end of a step is stamped
        forcing = forcing.isel(time=slice(1, None)).assign_coords(other.coords)
    closeness = {"tas": 0.01, "rsds": 0.1, "rlds": 0.5, "huss": 1e-4, "ps": 10, "pr": 1e-6}
    for driver, tolerance in (closeness | {"sfcWind": 0.01, "co2": 0.1}).items():
        np.testing.assert_allclose(
            forcing[driver].sel(time=other.time), other[driver], atol=tolerance
        )


def test_the_site_comes_from_the_file(data):
    zipped = read_forcing(data / "formats/AMF_US-CRT_BASE-BADM_2-5.zip")
    assert (zipped.igbp, zipped.elevation, zipped.site_name) == ("CRO", 180, "US-CRT")
    grass = read_forcing(data / "formats/CN-Cng_2008-2009_FLUXNET2015_Met.nc")
    assert (grass.igbp, grass.canopy_height, grass.lat) == ("GRA", 0.75, pytest.approx(44.5934))


@pytest.mark.filterwarnings("ignore::ent.errors.EntWarning", "error::RuntimeWarning")
@pytest.mark.parametrize("folder", ["towers", "towers_daily", "wetlands"])
def test_every_tower_gives_whole_forcing_and_plausible_fluxes(data, folder):
    for site in pd.read_csv(data / folder / "sites.csv").itertuples():
        offset = None if np.isnan(site.utc_offset) else site.utc_offset
        place = at(site.lat, site.lon, utc_offset=offset)
        forcing = read_forcing(data / folder / site.forcing, **place)
        assert np.isfinite(forcing[WEATHER].to_array()).all()
        rain = pd.read_csv(data / folder / site.forcing, usecols=["P_F"]).P_F.clip(lower=0).sum()
        seconds = forcing.time_bounds.diff("bounds") / np.timedelta64(1, "s")
        assert float((forcing.pr * seconds).sum()) == pytest.approx(rain)
        if folder != "towers":
            assert 0 < gpp(forcing.isel(time=slice(8760)), site.igbp) < 5
        assert "solar noon" not in forcing.warnings
        observed = read_observations(data / folder / site.observations, **place)
        assert observed.utc_offset == forcing.utc_offset
        assert 0.1 < observed.get("nee", observed.get("gpp")).std() * YEAR < 2.5  # kg of carbon


def test_two_formats_of_one_tower_give_the_same_fluxes(data):
    netcdf = read_observations(data / "formats/CN-Cng_2008-2009_FLUXNET2015_Flux.nc")
    table = read_observations(data / "towers/CN-Cng.csv.gz", utc_offset=8)
    daily = read_observations(data / "towers/CN-Cng_daily.csv", utc_offset=8)
    xr.testing.assert_allclose(netcdf[["gpp", "nee"]], table[["gpp", "nee"]], atol=1e-10)
    xr.testing.assert_allclose(netcdf.gpp.coarsen(time=48).mean(), daily.gpp, atol=1e-9)
    assert float((netcdf.nee_qc == 0).mean()) == pytest.approx(0.47, abs=0.01)


def test_flags_and_units_follow_each_provider(data):
    path = data / "formats/KrugerFluxnet.1.4_flux.nc"
    with xr.open_dataset(path) as raw:
        np.testing.assert_array_equal(read_observations(path).nee_qc == 0, raw.NEE_qc[:, 0, 0] == 1)
    assert "gpp" not in read_observations(path)
    (path,) = data.glob("wetlands/*FI-Lom*")
    raw, observed = pd.read_csv(path, na_values=[-9999]), read_observations(path)
    np.testing.assert_allclose(observed.wetlandCH4, raw.FCH4_F_ANNOPTLM * 16.043e-12)
    np.testing.assert_allclose(observed.gpp, raw.GPP_NT * 12.011e-9)


@pytest.mark.filterwarnings("ignore:.*mm a year")
def test_satellite_lai_joins_from_a_wide_table(data):
    lai = {"source": data / "process/MODIS_LAI_8day_QC.csv.gz", "columns": {"lai": "FI-Lom"}}
    (path,) = data.glob("wetlands/*FI-Lom*")
    months = read_forcing(path, lat=68, lon=24.2, extra=lai).lai.groupby("time.month").mean()
    assert months.sel(month=7) > 2 * months.sel(month=5)


def gpp(forcing, igbp):
    model = ent.Model(ent.Site.from_igbp(igbp, lat=forcing.lat, lon=forcing.lon), "yibs")
    return float(model.run(forcing, outputs=["gpp"], every="year").gpp.mean()) * YEAR


@pytest.mark.parametrize(("name", "igbp"), [("FI-Hyy", "ENF"), ("CN-Cng", "GRA")])
def test_averaging_a_tower_to_days_changes_gpp_by_under_a_tenth(data, name, igbp):
    site = pd.read_csv(data / "towers/sites.csv", index_col="site").loc[name]
    place = at(site.lat, site.lon, utc_offset=site.utc_offset)
    steps = pd.read_csv(data / "towers" / site.forcing).filter(regex="_START|_F$")
    days = steps.groupby((steps.TIMESTAMP_START // 10_000).rename("TIMESTAMP"))
    daily = days.mean().assign(P_F=days.P_F.sum()).drop(columns="TIMESTAMP_START")
    expected = gpp(read_forcing(steps, **place), igbp)
    assert gpp(read_forcing(daily, **place), igbp) == pytest.approx(expected, rel=0.1)
