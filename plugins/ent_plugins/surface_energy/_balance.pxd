"""The heat balances of canopy and ground, linear in their two changes of temperature.

Every flux is advanced along its own derivative, so the balances close whether or not the
iteration around them has converged.
"""

from ent.plugin.numerics cimport FREEZING, FUSION, STEFAN_BOLTZMANN, VAPORISATION, vector_exp

# The paths of vapour into the canopy air.
cdef enum:
    WET_LEAVES = 0
    STOMATA = 1
    SOIL = 2
    SNOW = 3
    PATHS = 4

# The water on the canopy at the end of the step.
cdef enum Phase:
    LIQUID
    FROZEN
    MIXED


# What holds through the step. Fluxes are in W m-2, and water in kg m-2 s-1.
cdef struct Setting:
    double air_temperature, air_vapor, longwave
    double canopy_shortwave, ground_shortwave
    double canopy_emissivity, ground_emissivity
    double canopy_storage         # W m-2 K-1
    double old_canopy_temperature
    double canopy_ice             # as the rate that would use it up
    double contact_temperature, contact_conductance
    double pore_humidity
    double most_melt              # that deep snow can take, to hold the ground at 0 C
    double[PATHS] supply          # the most that each path can give


# Conductances: to heat in W m-2 K-1, and to vapour in kg m-2 s-1 Pa-1.
cdef struct Exchange:
    double air, canopy, ground
    double air_vapor
    double[PATHS] vapor
    double covered_stomata  # those that open as the wet leaves dry


cdef struct Solution:
    double canopy_temperature, ground_temperature
    double air_temperature, air_vapor  # within the canopy
    double longwave_up
    double canopy_melt, ground_melt    # W m-2
    double leaf_deficit                # Pa
    double[PATHS] vapor
    Phase phase


cdef inline (double, double) saturation(double temperature) noexcept nogil:
    """Vapour pressure and its slope, over water (Bolton 1980) or ice (Sonntag 1990)."""
    cdef double celsius = temperature - FREEZING
    cdef double steepness = 17.67 if celsius > 0.0 else 22.46
    cdef double offset = 243.5 if celsius > 0.0 else 272.62
    cdef double inverse = 1.0 / (celsius + offset)
    cdef double pressure = 611.2 * vector_exp(steepness * celsius * inverse)
    return pressure, pressure * (steepness * offset * inverse * inverse)


# A quantity as value + by_canopy dTv + by_ground dTg.
cdef struct Linear:
    double value, by_canopy, by_ground


cdef inline Linear blend(double a, Linear x, double b, Linear y) noexcept nogil:
    return Linear(
        a * x.value + b * y.value,
        a * x.by_canopy + b * y.by_canopy,
        a * x.by_ground + b * y.by_ground,
    )


cdef inline Linear plus(Linear x, double b, Linear y) noexcept nogil:
    return blend(1.0, x, b, y)


cdef inline double at(Linear x, double canopy, double ground) noexcept nogil:
    return x.value + x.by_canopy * canopy + x.by_ground * ground


cdef inline void balance(
    const Setting* given, const Exchange* exchange, double tv, double tg, Solution* out
) noexcept nogil:
    """One Newton step from canopy and ground temperatures ``tv`` and ``tg``."""
    cdef Linear leaf_vapor = Linear(0.0, 0.0, 0.0), ground_vapor = Linear(0.0, 0.0, 0.0)
    leaf_vapor.value, leaf_vapor.by_canopy = saturation(tv)
    ground_vapor.value, ground_vapor.by_ground = saturation(tg)

    cdef double ev = given.canopy_emissivity, eg = given.ground_emissivity
    cdef double cube = ev * STEFAN_BOLTZMANN * tv * tv * tv
    cdef Linear emitted = Linear(cube * tv, 4.0 * cube, 0.0), down = emitted
    down.value += (1.0 - ev) * given.longwave
    cube = eg * STEFAN_BOLTZMANN * tg * tg * tg
    cdef Linear up = plus(Linear(cube * tg, 0.0, 4.0 * cube), 1.0 - eg, down)

    cdef double scale = 1.0 / (exchange.air + exchange.canopy + exchange.ground)
    cdef Linear air = Linear(
        (exchange.air * given.air_temperature + exchange.canopy * tv + exchange.ground * tg)
        * scale,
        exchange.canopy * scale,
        exchange.ground * scale,
    )
    # What each surface gains, before evaporation and melting.
    cdef Linear canopy_gain = Linear(
        given.canopy_shortwave + ev * given.longwave - exchange.canopy * tv
        - given.canopy_storage * (tv - given.old_canopy_temperature),
        -given.canopy_storage - exchange.canopy,
        0.0,
    )
    canopy_gain = plus(plus(canopy_gain, 1.0, blend(ev, up, -2.0, emitted)), exchange.canopy, air)
    cdef Linear ground_gain = Linear(
        given.ground_shortwave - exchange.ground * tg
        - given.contact_conductance * (tg - given.contact_temperature),
        0.0,
        -given.contact_conductance - exchange.ground,
    )
    ground_gain = plus(plus(ground_gain, 1.0, plus(down, -1.0, up)), exchange.ground, air)

    cdef double dv, dg
    dv, dg = evaporate(
        given, exchange, canopy_gain, ground_gain, leaf_vapor, ground_vapor, tv, tg, out
    )
    out.canopy_temperature, out.ground_temperature = tv + dv, tg + dg
    out.air_temperature = at(air, dv, dg)
    out.longwave_up = at(plus(emitted, 1.0 - ev, up), dv, dg)


cdef inline (double, double) both_changes(
    Linear canopy, Linear ground, bint canopy_is_held, double held_change
) noexcept nogil:
    """The changes of canopy and ground temperature at which neither gains heat."""
    if canopy_is_held:
        return held_change, -at(ground, held_change, 0.0) / ground.by_ground
    cdef double scale = 1.0 / (
        canopy.by_canopy * ground.by_ground - canopy.by_ground * ground.by_canopy
    )
    return (
        (canopy.by_ground * ground.value - ground.by_ground * canopy.value) * scale,
        (ground.by_canopy * canopy.value - canopy.by_canopy * ground.value) * scale,
    )


cdef inline (double, double) evaporate(
    const Setting* given, const Exchange* exchange, Linear canopy_gain, Linear ground_gain,
    Linear leaf_vapor, Linear ground_vapor, double tv, double tg, Solution* out,
) noexcept nogil:
    """Solve for both changes of temperature, and again whenever a limit turns out to bind.

    A path that runs dry is fixed at its supply, and the phase is revised at most twice, so the
    loop ends.
    """
    cdef double[PATHS] open_, fixed
    cdef int i, revisions = 0
    cdef Linear vapor, deficit, soil_deficit, snow_deficit, canopy, ground
    cdef double leaves, scale, wet_heat, melt, dv, dg, water = given.supply[WET_LEAVES]
    cdef bint again = True
    for i in range(PATHS):
        open_[i], fixed[i] = exchange.vapor[i], 0.0
    out.phase = LIQUID if tv > FREEZING else FROZEN
    while again:
        leaves = open_[WET_LEAVES] + open_[STOMATA]
        scale = 1.0 / ((exchange.air_vapor + leaves) + (open_[SOIL] + open_[SNOW]))
        vapor = blend(
            leaves * scale, leaf_vapor,
            (open_[SOIL] * given.pore_humidity + open_[SNOW]) * scale, ground_vapor,
        )
        vapor.value += scale * (
            exchange.air_vapor * given.air_vapor + ((fixed[0] + fixed[1]) + (fixed[2] + fixed[3]))
        )
        deficit = plus(leaf_vapor, -1.0, vapor)
        soil_deficit = blend(given.pore_humidity, ground_vapor, -1.0, vapor)
        snow_deficit = plus(ground_vapor, -1.0, vapor)

        wet_heat = VAPORISATION + (FUSION if out.phase == FROZEN else 0.0)
        melt = 0.0 if out.phase == MIXED else FUSION * (
            given.canopy_ice - (water if out.phase == FROZEN else 0.0)
        )
        canopy = plus(
            canopy_gain, -(wet_heat * open_[WET_LEAVES] + VAPORISATION * open_[STOMATA]), deficit
        )
        canopy.value -= melt + wet_heat * fixed[WET_LEAVES] + VAPORISATION * fixed[STOMATA]
        ground = plus(ground_gain, -1.0, blend(
            VAPORISATION * open_[SOIL], soil_deficit,
            (VAPORISATION + FUSION) * open_[SNOW], snow_deficit,
        ))
        ground.value -= VAPORISATION * fixed[SOIL] + (VAPORISATION + FUSION) * fixed[SNOW]

        dv, dg = both_changes(canopy, ground, out.phase == MIXED, FREEZING - tv)
        out.ground_melt = 0.0
        if given.most_melt > 0.0 and tg + dg > FREEZING:
            dg = FREEZING - tg
            if out.phase != MIXED:
                dv = -at(canopy, 0.0, dg) / canopy.by_canopy
            out.ground_melt = at(ground, dv, dg)
            if out.ground_melt > given.most_melt:  # the snow is gone within the step
                out.ground_melt = given.most_melt
                ground.value -= given.most_melt
                dv, dg = both_changes(canopy, ground, out.phase == MIXED, FREEZING - tv)
        out.canopy_melt = at(canopy, dv, dg) if out.phase == MIXED else melt

        out.air_vapor, out.leaf_deficit = at(vapor, dv, dg), at(deficit, dv, dg)
        out.vapor[WET_LEAVES] = fixed[WET_LEAVES] + open_[WET_LEAVES] * out.leaf_deficit
        out.vapor[STOMATA] = fixed[STOMATA] + open_[STOMATA] * out.leaf_deficit
        out.vapor[SOIL] = fixed[SOIL] + open_[SOIL] * at(soil_deficit, dv, dg)
        out.vapor[SNOW] = fixed[SNOW] + open_[SNOW] * at(snow_deficit, dv, dg)
        again = False
        for i in range(PATHS):
            if out.vapor[i] > given.supply[i] and open_[i] > 0.0:
                if i == WET_LEAVES and fixed[STOMATA] == 0.0:  # dry for the rest of the step
                    open_[STOMATA] += exchange.covered_stomata * (1.0 - water / out.vapor[i])
                open_[i], fixed[i], again = 0.0, given.supply[i], True
        if again:
            continue
        if out.phase == MIXED:
            melt = given.canopy_ice - out.canopy_melt * (1.0 / FUSION)  # the ice that is left
            if not 0.0 <= melt <= water - out.vapor[WET_LEAVES]:
                out.phase, again = LIQUID if melt < 0.0 else FROZEN, True
        elif revisions == 0 and (out.phase == FROZEN) == (tv + dv > FREEZING) and water > 0.0:
            out.phase, again, revisions = MIXED, True, 1
    return dv, dg
