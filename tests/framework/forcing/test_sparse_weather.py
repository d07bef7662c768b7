import pandas as pd
import pytest

import ent
from helpers import site

EVEN = pd.date_range("2003-12-01", periods=12, freq="8D")
ANEW = pd.date_range("2003-12-03", periods=4, freq="8D").append(
    pd.date_range("2004-01-01", periods=8, freq="8D")
)


@pytest.mark.parametrize("dates", [EVEN, ANEW])
def test_eight_day_weather_without_rain_drives_ec_lue_alone(dates):
    table = pd.DataFrame(
        {"tas (degC)": range(10, 22), "rsds (W m-2)": 200, "vpd (kPa)": 0.6, "lai": 3}, dates
    )
    with pytest.warns(ent.EntWarning, match="no precipitation"):
        forcing = ent.read_forcing(table, lat=0, lon=0, utc_offset=0)
    days = forcing["tas"].resample(time="D").mean().to_series() - 273.15
    assert days.to_numpy() == pytest.approx(table["tas (degC)"].reindex(days.index).ffill())
    assert days.index[-1] == dates[-1] + pd.Timedelta(days=7)
    assert (ent.Model(site(lat=0), "ec_lue").run(forcing, every="day")["gpp"] > 0).all()
    with pytest.raises(ent.EntError, match="'pr'"):
        ent.Model(site(lat=0), "yibs").run(forcing)
