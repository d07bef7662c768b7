"""What a column may hold, the names that it goes by, and the units that those names imply."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping

import attrs

from ent.forcing.dataset import DRIVERS
from ent.text import simplify


@attrs.frozen
class Quantity:
    """Something that can be read.

    Attributes:
        kind: Which units can express it: a key of ``units.KINDS``.
        bounds: What is physically possible, in the kind's SI units.
        aliases: Its names in files, besides its own, best first.
        standard_names: Its names under the CF conventions.
    """

    long_name: str
    kind: str
    bounds: tuple[float, float]
    aliases: tuple[str, ...]
    standard_names: tuple[str, ...]


_TEMPERATURES = DRIVERS["tas"].bounds
_WINDS = (-DRIVERS["sfcWind"].bounds[1], DRIVERS["sfcWind"].bounds[1])
_ANY = (-math.inf, math.inf)


def _other(
    long_name: str, kind: str, bounds: tuple[float, float], aliases: str, standard: str = ""
) -> Quantity:
    return Quantity(long_name, kind, bounds, tuple(aliases.split()), tuple(standard.split()))


def _driver(name: str, kind: str, aliases: str, standard: str = "") -> dict[str, Quantity]:
    variable = DRIVERS[name]
    standard = f"{variable.standard_name or ''} {standard}"
    return {name: _other(variable.long_name, kind, variable.bounds, aliases, standard)}


# fmt: off
WEATHER = {
    **_driver("tas", "temperature",
              "ta tair t2m tbot temp temperature air_temperature airtem air_temp t_air tmean tavg"),
    **_driver("rsds", "energy flux",
              "sw_in swdown rg ssrd swgdn fsds dswrf shortwave swin sw_down solar_radiation",
              "surface_downwelling_shortwave_flux"),
    **_driver("rlds", "energy flux", "lw_in lwdown strd lwgab flds dlwrf longwave lwin lw_down rgl",
              "surface_downwelling_longwave_flux"),
    **_driver("huss", "mass fraction", "qair qv2m qbot specific_humidity"),
    **_driver("ps", "pressure", "pa psurf sp psrf pres press pressure air_pressure patm atmpres"),
    **_driver("pr", "water flux",
              "precip precipitation tp prectotcorr prectot prectmms prcp prec p",
              "precipitation_amount lwe_precipitation_rate lwe_thickness_of_precipitation_amount"),
    **_driver("sfcWind", "speed", "ws wind wind_speed windspeed wspd si10"),
    **_driver("co2", "ppm", "co2air"),
    **_driver("ozone", "ppb", "o3 sfo3"),
    **_driver("rsdsdiff", "energy flux", "sw_dif rgdif"),
    **_driver("prsn", "water flux", "snowf sf precsno snowfall", "snowfall_flux"),
    **_driver("lai", "area ratio", "", "leaf_area_index"),
    **_driver("fapar", "fraction", "fpar"),
    **_driver("soil_moisture", "fraction", "swc swc1 swvl1"),
    **_driver("soil_temperature", "temperature", "ts1 tsoil stl1"),
    **_driver("water_table_depth", "length", ""),
    # The other ways in which files give those.
    "vpd": _other("vapour pressure deficit", "pressure", (-500, 20_000), "",
                  "water_vapor_saturation_deficit_in_air"),
    "hurs": _other("relative humidity", "fraction", (0, 1.2), "rh rel_humid relative_humidity",
                   "relative_humidity"),
    "tdps": _other("dew point", "temperature", _TEMPERATURES, "d2m t2mdew tdew dew_point dewpoint",
                   "dew_point_temperature"),
    "vp": _other("vapour pressure", "pressure", (0, 15_000), "vapor_pressure vapour_pressure",
                 "water_vapor_partial_pressure_in_air"),
    "uas": _other("eastward wind", "speed", _WINDS, "u10 u10m u2m wind_e", "eastward_wind"),
    "vas": _other("northward wind", "speed", _WINDS, "v10 v10m v2m wind_n", "northward_wind"),
    "tasmin": _other("least air temperature", "temperature", _TEMPERATURES, "tmin"),
    "tasmax": _other("greatest air temperature", "temperature", _TEMPERATURES, "tmax"),
    "tasday": _other("air temperature by daylight", "temperature", _TEMPERATURES, ""),
    "ppfd": _other("photosynthetic photon flux", "photon flux", (-100, 3500), "ppfd_in par"),
    "prra": _other("rainfall", "water flux", DRIVERS["pr"].bounds, "rainf rain rainfall",
                   "rainfall_flux"),
    "water_table_height": _other("height of the water table", "length", (-100, 10), ""),
}

FLUXES = {
    "gpp": _other("gross primary production of carbon", "carbon flux", _ANY, "gpp_dt",
                  "gross_primary_productivity_of_biomass_expressed_as_carbon"),
    "nee": _other("net ecosystem exchange of carbon, positive upward", "carbon flux", _ANY, ""),
    "reco": _other("ecosystem respiration of carbon", "carbon flux", _ANY, "resp re"),
    "hfls": _other("latent heat flux", "energy flux", _ANY, "qle le",
                   "surface_upward_latent_heat_flux"),
    "hfss": _other("sensible heat flux", "energy flux", _ANY, "qh h",
                   "surface_upward_sensible_heat_flux"),
    "hfdsl": _other("ground heat flux", "energy flux", _ANY, "qg fg"),
    "rnet": _other("net radiation", "energy flux", _ANY, "netrad rn",
                   "surface_net_downward_radiative_flux"),
    "wetlandCH4": _other("emission of methane", "methane flux", _ANY, "fch4"),
    "emiisop": _other("emission of isoprene", "isoprene flux", _ANY, "isop isoprene"),
}
# Only the weather generator can use this.
CLIMATE = {"sunshine": _other("share of the possible sunshine", "fraction", (0, 1), "sun sunp")}
QUANTITIES = WEATHER | FLUXES | CLIMATE

# FLUXNET, AmeriFlux and ICOS: the stems of each quantity's names, best first, and its units.
_FLUXNET = {
    "tas": ("TA", "degC"), "tasmin": ("TMIN", "degC"), "tasmax": ("TMAX", "degC"),
    "tasday": ("TA_F_DAY TA_DAY", "degC"),
    "rsds": ("SW_IN", "W m-2"), "rlds": ("LW_IN", "W m-2"), "rsdsdiff": ("SW_DIF", "W m-2"),
    "ppfd": ("PPFD_IN", "umol m-2 s-1"), "vpd": ("VPD", "hPa"), "hurs": ("RH", "%"),
    "ps": ("PA", "kPa"), "pr": ("P", "mm"), "sfcWind": ("WS", "m s-1"),
    "co2": ("CO2", "ppm"), "ozone": ("O3", "ppb"), "lai": ("LAI", "m2 m-2"),
    "fapar": ("FPAR FAPAR", ""), "soil_moisture": ("SWC", "%"), "soil_temperature": ("TS", "degC"),
    "water_table_height": ("WTD", "m"),
    "gpp": ("GPP_NT_VUT_REF GPP_NT_CUT_REF GPP_DT_VUT_REF GPP_DT_CUT_REF GPP_NT GPP GPP_DT",
            "umol m-2 s-1"),
    "reco": ("RECO_NT_VUT_REF RECO_NT_CUT_REF RECO_DT_VUT_REF RECO_DT_CUT_REF RECO_NT RECO RECO_DT",
             "umol m-2 s-1"),
    "nee": ("NEE_VUT_REF NEE_CUT_REF NEE FC", "umol m-2 s-1"),
    "hfls": ("LE", "W m-2"), "hfss": ("H", "W m-2"), "hfdsl": ("G", "W m-2"),
    "rnet": ("NETRAD", "W m-2"), "wetlandCH4": ("FCH4", "nmol m-2 s-1"),
}
_REDDYPROC = {
    "tas": "degC", "rsds": "W m-2", "vpd": "hPa", "hurs": "%", "soil_temperature": "degC",
    "nee": "umol m-2 s-1", "hfls": "W m-2", "hfss": "W m-2",
}
# fmt: on
_FILLINGS = ("_f_annoptlm", "_f", "_f_mds", "_pi_f", "", "_pi", "_era")
_FLUXNET_SUFFIX = rf"({'|'.join(_FILLINGS)})((?:_\d+){{0,3}})(_a)?"


def _fluxnet_names(quantity: str, names: Iterable[str]) -> list[str]:
    """Gap-filled before raw, and then the first position: the top of a tower or of the soil."""
    ranked = []
    for rank, stem in enumerate(_FLUXNET.get(quantity, ("",))[0].lower().split()):
        pattern = re.compile(stem + _FLUXNET_SUFFIX)
        for name in names:
            if name[:1].lower() == stem[0] and (found := pattern.fullmatch(simplify(name))):
                position = [int(index) for index in found[2].split("_")[1:]]
                level = position[1:2] if len(position) == 3 else position[:1]
                filling = _FILLINGS.index(found[1])
                ranked.append((rank, found[1] == "_era", level, filling, position, name))
    return [name for *_, name in sorted(ranked)]


def candidates(
    quantity: str, names: list[str], standard_names: Mapping[str, str], convention: str
) -> list[str]:
    """The columns that may hold a quantity, best first."""
    found = _fluxnet_names(quantity, names) if convention == "fluxnet" else []
    return found or list(_by_alias(quantity, names, standard_names))[:1]


def _by_alias(quantity: str, names: list[str], standard_names: Mapping[str, str]) -> Iterator[str]:
    keys = [simplify(name) for name in names]
    for alias in (quantity.lower(), *QUANTITIES[quantity].aliases):
        yield from (name for name, key in zip(names, keys, strict=True) if key == alias)
    for name, key in zip(names, keys, strict=True):
        # A daily extreme has the standard name of the mean.
        is_extreme = re.search("min|max", key)
        if standard_names.get(name) in QUANTITIES[quantity].standard_names and not is_extreme:
            yield name


def implied_units(quantity: str, name: str, convention: str) -> str | None:
    """The units that a column has by the convention that named it, if it was named by one."""
    if convention == "fluxnet" and _fluxnet_names(quantity, [name]):
        return _FLUXNET[quantity][1] or None
    return _REDDYPROC.get(quantity) if convention == "reddyproc" else None
