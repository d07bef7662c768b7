"""Ten more towers, as days, from the table that comes with rsofun."""

import numpy as np
import pandas as pd

import ent

# The classes of the towers in rsofun's table, which does not give them (FLUXNET's site list).
RSOFUN_CLASSES = {
    "CA-Cbo": "DBF", "CH-Aws": "GRA", "CH-Fru": "GRA", "ES-LM2": "SAV", "FI-Let": "ENF",
    "IT-Lav": "ENF", "IT-MBo": "GRA", "IT-Noe": "CSH", "IT-Ro2": "DBF", "US-SRM": "WSA",
}  # fmt: skip


def rsofun_towers(folder):
    """Its temperature and deficit are daytime means, which give the vapour pressure."""
    table = pd.read_csv(
        folder / "process/rsofun_p_model2_drivers_and_validation.csv.gz", parse_dates=["date"]
    )
    for name, igbp in RSOFUN_CLASSES.items():
        days = table[table["sitename"] == name].set_index("date")
        lat, lon, elevation = days[["lat", "lon", "elv"]].iloc[0]
        saturation = 611.2 * np.exp(17.67 * days["temp"] / (days["temp"] + 243.5))
        weather = pd.DataFrame(
            {
                "tasmin (degC)": days["tmin"],
                "tasmax (degC)": days["tmax"],
                "vp (Pa)": (saturation - days["vpd"]).clip(lower=10),
                "ppfd (umol m-2 s-1)": days["ppfd"] * 1e6,
                "pr (kg m-2 s-1)": (days["rain"] + days["snow"]).fillna(0),
                "sfcWind (m s-1)": days["vwind"],
                "fapar": days["fapar"],
            }
        )
        forcing = ent.read_forcing(
            weather, lat=lat, lon=lon, elevation=elevation, utc_offset=round(lon / 15), max_gap=400
        )
        yield name, igbp, forcing, days["gpp"].where(days["gpp_qc"] >= 0.5)
