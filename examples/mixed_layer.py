"""A summer day of a mixed-layer atmosphere over a forest, coupled through the BMI.

The layer grows on the forest's sensible heat, and takes in warmer, drier air with more ozone from
above (Tennekes 1973). The forest takes ozone out of it, and is harmed by what enters its leaves.

python examples/mixed_layer.py
"""

import math

import ent
from ent.coupling import Bmi

LAT, LON, STEP = 42.5, 0.0, 300
DENSITY, HEAT_CAPACITY, LATENT_HEAT = 1.17, 1005.0, 2.45e6  # kg m-3, J kg-1 K-1, J kg-1
ENTRAINMENT = 0.2  # the heat flux down through the top, as a share of that up from the ground
LAPSE_RATE = 0.006  # K m-1, of potential temperature above the layer
ABOVE = {"huss": 0.008, "ozone": 70.0}  # kg kg-1, ppb
FIRST_HOUR, LAST_HOUR = 6, 18


def forest_in_june():
    weather = ent.generate_weather(lat=LAT, lon=LON).assign(ozone=40.0)
    site = ent.Site.from_igbp("DBF", lat=LAT, lon=LON)
    model = ent.Model(site, schemes={"ozone": "lma"})
    model.run(weather.sel(time=slice(None, f"2001-06-10T{FIRST_HOUR:02}:00")), outputs=[])
    return model


def sunshine(hour):
    """Of a clear tenth of June, W m-2."""
    lat, declination = math.radians(LAT), math.radians(23.0)
    noon_angle = math.radians(15 * (hour - 12) + LON)
    height = math.sin(lat) * math.sin(declination)
    height += math.cos(lat) * math.cos(declination) * math.cos(noon_angle)
    return max(1000 * height, 0.0)


def coupled_day(model, deposition=True):
    """Each hour's depth (m), temperature (K), ozone (ppb) and GPP (µmol m-2 s-1)."""
    land = Bmi.of(model, start=f"2001-06-10 {FIRST_HOUR}:00", step=STEP)
    for name, value in {"ps": 1e5, "rlds": 360.0, "sfcWind": 3.0, "pr": 0.0, "co2": 400.0}.items():
        land.set_value(name, value)
    names = ("hfss", "hfls", "ozone_deposition_velocity", "gpp")
    sensible, latent, velocity, gpp = map(land.get_value_ptr, names)

    depth, jump, air = 200.0, 1.5, {"tas": 290.0, "huss": 0.011, "ozone": 35.0}
    hours = {}
    for step in range(1, (LAST_HOUR - FIRST_HOUR) * 3600 // STEP + 1):
        for name, value in air.items():
            land.set_value(name, value)
        land.set_value("rsds", sunshine(FIRST_HOUR + (step - 0.5) * STEP / 3600))
        land.update()

        heat = sensible[0] / (DENSITY * HEAT_CAPACITY)  # K m s-1
        growth = ENTRAINMENT * max(heat, 0.0) / jump  # m s-1
        from_ground = {
            "huss": latent[0] / (DENSITY * LATENT_HEAT),
            "ozone": -velocity[0] * air["ozone"] if deposition else 0.0,
        }
        for name, flux in from_ground.items():
            air[name] += (flux + growth * (ABOVE[name] - air[name])) / depth * STEP
        warming = (heat + growth * jump) / depth * STEP
        air["tas"] += warming
        jump = max(jump + LAPSE_RATE * growth * STEP - warming, 0.1)
        depth += growth * STEP
        if step * STEP % 3600 == 0:
            hour = FIRST_HOUR + step * STEP // 3600
            hours[hour] = (depth, air["tas"], air["ozone"], gpp[0] * 1e9 / 12.011)
    land.finalize()
    return hours


if __name__ == "__main__":
    forest = forest_in_june()
    coupled, without = coupled_day(forest), coupled_day(forest, deposition=False)
    print("hour  depth (m)  air (C)  ozone (ppb)  with no deposition  GPP (umol m-2 s-1)  gain")
    for hour, (depth, temperature, ozone, gpp) in coupled.items():
        print(
            f"{hour:4}  {depth:9.0f}  {temperature - 273.15:7.1f}  {ozone:11.1f}"
            f"  {without[hour][2]:18.1f}  {gpp:18.1f}  {gpp / without[hour][3] - 1:.1%}"
        )
