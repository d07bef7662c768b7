"""Forcing as the model meets it."""

import numpy as np
import xarray as xr

import ent


def test_light_with_the_sun_down_gives_finite_fluxes(tower, read):
    forcing = read(tower.assign(SW_IN_F=tower.SW_IN_F.clip(lower=3)).iloc[:96])
    result = ent.Model(ent.Site.from_igbp("EBF", lat=28.6, lon=82.5), "yibs").run(forcing)
    assert np.isfinite(result[["gpp", "hfls", "hfss"]].to_array()).all()


def test_quality_flags_and_gaps_in_optional_drivers_do_not_change_a_run(tower, read):
    model = ent.Model(ent.Site.from_igbp("EBF", lat=28.6, lon=82.5), "yibs")
    forcing = read(tower.assign(WTD=np.where(tower.index < 48, -0.3, np.nan)))
    bare = forcing[["tas", "rsds", "rlds", "huss", "ps", "pr", "sfcWind", "co2"]]
    xr.testing.assert_equal(model.copy().run(forcing).gpp, model.run(bare).gpp)


def test_cycling_over_a_leap_day_for_110_years_keeps_the_seasons():
    forcing = ent.generate_weather(lat=50, lon=0, years=3, start_year=2003, step=6 * 3600)
    model = ent.Model(ent.Site.from_igbp("BSV", lat=50, lon=0), "yibs")
    months = model.run(forcing, years=110, outputs=["tas"], every="month").tas.to_numpy()
    by_year = months.reshape(110, 12)
    # A week's drift would move spring and autumn by over a kelvin.
    assert np.abs(by_year - by_year[0]).max() < 0.5
