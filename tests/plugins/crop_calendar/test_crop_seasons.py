import numpy as np
import pytest

import ent
from helpers import stand, total, weather

STEP = 3 * 3600


def field(lat, forcing=None, phenology="yibs", pft="c3_crop", **dates):
    """The third year of a crop, by day."""
    model = ent.Model(stand(ent.Cohort(pft, **dates), lat=lat), "yibs", {"phenology": phenology})
    forcing = weather(lat, step=STEP) if forcing is None else forcing
    model.run(forcing, "gpp", "year", years=2)
    return model.run(forcing, ["leaf_display", "fHarvest", "nbp", "nee", "cLand", "npp"], "day")


@pytest.mark.parametrize("phenology", ["yibs", "ent"])
@pytest.mark.parametrize(("lat", "planting", "harvest"), [(45, 120, 260), (-35, 300, 75)])
def test_a_crop_keeps_to_its_dates(phenology, lat, planting, harvest):
    year = field(lat, phenology=phenology, planting_day=planting, harvest_day=harvest)
    by_age = np.roll(year["leaf_display"].values, 1 - planting)
    np.testing.assert_allclose(by_age[[15, 30, 125, 137]], [0.5, 1, 1, 0.2])
    assert by_age[140:].max() <= 0.0100001
    assert list(np.flatnonzero(year["fHarvest"].values) + 1) == [harvest]


def test_the_harvest_leaves_the_site_through_nbp():
    year = field(45, planting_day=120, harvest_day=260)
    harvest, npp, nbp, nee = (total(year, n).item() for n in ("fHarvest", "npp", "nbp", "nee"))
    assert 0.1 < harvest / npp < 0.7
    assert nbp == pytest.approx(-nee - harvest, abs=1e-9)
    stock = year["cLand"].values
    gain = total(year.isel(time=slice(1, None)), "nbp").item()
    assert gain == pytest.approx(stock[-1] - stock[0])


@pytest.mark.parametrize("lat", [45, -45])
@pytest.mark.parametrize(("pft", "threshold"), [("c3_crop", 8), ("c4_crop", 14)])
def test_planting_follows_the_warmth_in_both_hemispheres(lat, pft, threshold):
    # The generated climate is 10 - 12 cos(2π (month - 0.1)/12) °C, with January's middle as 0.
    months = 0.1 + np.arccos((10 - threshold) / 12) * 6 / np.pi + 6 * (lat < 0)
    year = field(lat, pft=pft)
    growing = year["leaf_display"].values > 0.02
    (planted,) = np.flatnonzero(growing & ~np.roll(growing, 1))
    assert planted == pytest.approx((months + 0.5) * 365 / 12, abs=3)
    assert np.count_nonzero(year["fHarvest"].values) == 1


def test_a_tropical_crop_is_planted_for_the_rains():
    rain = [200, 200, 10, 10, 10, 10, 10, 10, 10, 10, 200, 200]
    normals = ent.MonthlyNormals(temperature=299, precipitation=rain)
    year = field(-12, ent.generate_weather(normals, lat=-12, lon=0, step=STEP), pft="c4_crop")
    shown = year["leaf_display"].values
    assert shown[[350, 30]] == pytest.approx(1)
    assert shown[100:300].max() <= 0.0100001


def test_a_season_too_short_for_a_crop_is_a_grass():
    year = field(45, planting_day=150, harvest_day=190)
    assert year["leaf_display"].values[250] == pytest.approx(1)
    assert not year["fHarvest"].any()


def test_an_orchard_takes_no_dates():
    with pytest.raises(ent.EntError, match="not a crop that is sown"):
        ent.Cohort("woody_crop", planting_day=100, harvest_day=250)
