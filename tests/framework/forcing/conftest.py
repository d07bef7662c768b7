import numpy as np
import pandas as pd
import pytest

from ent.forcing import read_forcing


@pytest.fixture
def place():
    return {"lat": 28.6, "lon": 82.5, "utc_offset": 5.5}


@pytest.fixture
def tower():
    """Forty half-hourly days in FLUXNET's names and local time, made without the package."""
    starts = pd.date_range("2004-02-10", periods=40 * 48, freq="30min")
    hour = starts.hour + starts.minute / 60 + 0.25
    return pd.DataFrame(
        {
            "TIMESTAMP_START": starts.strftime("%Y%m%d%H%M"),
            "TIMESTAMP_END": (starts + pd.Timedelta("30min")).strftime("%Y%m%d%H%M"),
            "TA_F": (20 + 5 * np.cos((hour - 14) * np.pi / 12)).round(3),
            "SW_IN_F": (700 * np.maximum(np.cos((hour - 12.2) * np.pi / 11), 0)).round(1),
            "VPD_F": 8.0,
            "PA_F": 100.0,
            "P_F": np.where(starts.day == 15, 0.5, 0.0),
            "WS_F": 3.0,
            "CO2_F_MDS": 380.0,
        }
    )


@pytest.fixture
def read(tmp_path, place):
    """Save a frame as CSV, and read it back as forcing."""

    def save_and_read(frame, **options):
        frame.to_csv(tmp_path / "tower.csv", index=False, na_rep="-9999")
        return read_forcing(tmp_path / "tower.csv", **(place | options))

    return save_and_read
