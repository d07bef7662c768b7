"""The layers of a snow pack, from the top. Enthalpy counts from liquid water at 0 C."""

from ent.plugin.numerics cimport FREEZING, FUSION, WATER_DENSITY, clip, greater, lesser, vector_exp
from ent_plugins.soil_heat._contact cimport Contact

cdef enum:
    LAYERS = 3
    ICE_CAPACITY = 2094  # J kg-1 K-1
    ICE_DENSITY = 917    # kg m-3
    LIGHTEST = 50        # kg m-3
    DENSEST = 500


cdef struct Pack:
    int layers
    double[LAYERS] water      # kg m-2, frozen and liquid
    double[LAYERS] enthalpy   # J m-2
    double[LAYERS] thickness  # m


cdef inline double ice_in(const Pack* pack, int i) noexcept nogil:
    return clip(-pack.enthalpy[i] * (1.0 / FUSION), 0.0, pack.water[i])


cdef inline double warmth_of(const Pack* pack, int i) noexcept nogil:
    """Celsius."""
    return lesser(pack.enthalpy[i] + FUSION * pack.water[i], 0.0) / (ICE_CAPACITY * pack.water[i])


cdef inline double half_resistance(const Pack* pack, int i) noexcept nogil:
    """From a layer's middle to its face, with a conductivity of 3.2217e-6 density squared."""
    cdef double volume = greater(pack.thickness[i] / pack.water[i], 1.0 / ICE_DENSITY)
    return (0.5 / 3.2217e-6) * pack.thickness[i] * volume * volume


cdef inline Contact pack_contact(const Pack* pack, Contact below, double dt) noexcept nogil:
    """Backward Euler, eliminated from the soil up."""
    cdef int i
    cdef double half, temperature, share
    for i in range(pack.layers - 1, -1, -1):
        half, temperature = half_resistance(pack, i), FREEZING + warmth_of(pack, i)
        below.resistance += half
        share = dt / (dt + ICE_CAPACITY * pack.water[i] * below.resistance)
        below = Contact(
            temperature + share * (below.temperature - temperature),
            half + share * below.resistance,
        )
    return below


cdef inline double conduct(Pack* pack, double flux, Contact soil, double dt) noexcept nogil:
    """Backward Euler, with the layers that end the step wet held at 0 C. Return the soil's heat.

    The set of wet layers is found by trial, which needs at most one pass a layer.
    """
    cdef int i, _trial, last = pack.layers - 1
    cdef bint[LAYERS] wet
    cdef double[LAYERS] half, storage, heat, loss, back, leaving
    cdef double below, resistance, entering, warmth
    cdef bint settled, melts
    for i in range(last + 1):
        half[i] = half_resistance(pack, i)
        storage[i] = ICE_CAPACITY * pack.water[i] * (1.0 / dt)
        heat[i] = (pack.enthalpy[i] + FUSION * pack.water[i]) * (1.0 / dt)  # above ice at 0 C
        wet[i] = heat[i] > 0.0
    for _trial in range(LAYERS + 2):
        below, resistance = soil.temperature - FREEZING, soil.resistance
        for i in range(last, -1, -1):
            loss[i] = 1.0 / (resistance + half[i])
            back[i] = loss[i] * below
            resistance = 0.0 if wet[i] else 1.0 / (storage[i] + loss[i])
            below = (heat[i] + back[i]) * resistance
            resistance += half[i]
        entering, settled = flux, True
        for i in range(last + 1):
            warmth = (heat[i] + back[i] + entering) / (storage[i] + loss[i])
            melts = warmth > 0.0
            leaving[i] = -back[i] if wet[i] else loss[i] * warmth - back[i]
            settled &= melts == wet[i]
            wet[i], entering = melts, leaving[i]
        if settled:
            break
    for i in range(last + 1):
        pack.enthalpy[i] += (flux - leaving[i]) * dt
        flux = leaving[i]
    return flux


cdef inline (double, double) drain(
    Pack* pack, const double* old_ice, double rain, double retention
) noexcept nogil:
    """Shrink what has melted, and pass liquid down. Return the water and heat that leave."""
    cdef int i
    cdef double ice, room, water = rain, heat = 0.0
    for i in range(pack.layers):
        pack.water[i] += water
        pack.enthalpy[i] += heat
        ice = ice_in(pack, i)
        if ice < 1e-9:
            water, heat = pack.water[i], pack.enthalpy[i]
            pack.water[i] = pack.enthalpy[i] = pack.thickness[i] = 0.0
            continue
        if ice < old_ice[i]:
            pack.thickness[i] *= ice / old_ice[i]
        room = retention * WATER_DENSITY * (pack.thickness[i] - ice * (1.0 / ICE_DENSITY))
        water, heat = greater(pack.water[i] - ice - greater(room, 0.0), 0.0), 0.0
        pack.water[i] -= water
    return water, heat


cdef inline void compact(Pack* pack, double viscosity, double dt) noexcept nogil:
    """Settling of new crystals, and creep under the weight above (Anderson 1976)."""
    cdef int i
    cdef double ice, density, warmth, settling, creep, above = 0.0
    for i in range(pack.layers):
        if pack.water[i] == 0.0:
            continue
        ice, warmth = ice_in(pack, i), warmth_of(pack, i)
        density = ice / pack.thickness[i]
        settling = 2.5e-6 * vector_exp(0.04 * warmth - 0.046 * greater(density - 100.0, 0.0))
        if pack.water[i] - ice > 0.01 * pack.thickness[i]:
            settling *= 2.0
        creep = (above + 0.5 * pack.water[i]) / viscosity * (
            vector_exp(0.08 * warmth - 0.021 * density)
        )
        pack.thickness[i] = clip(
            pack.thickness[i] / (1.0 + (settling + creep) * dt),
            pack.water[i] * (1.0 / DENSEST),
            pack.water[i] * (1.0 / LIGHTEST),
        )
        above += pack.water[i]


cdef inline void divide(Pack* pack) noexcept nogil:
    """Cut the pack anew: 5 cm, 20 cm and the rest, with no last layer under half the one above."""
    cdef Pack old = pack[0]
    cdef int i, j
    cdef double depth = 0.0, top = 0.0, share, left, overlap
    cdef double[LAYERS + 1] edges = [0.0, 0.05, 0.25, 0.0]
    for i in range(LAYERS):
        depth += old.thickness[i]
        pack.water[i] = pack.enthalpy[i] = pack.thickness[i] = 0.0
    pack.layers = (depth > 0.0) + (depth > 0.075) + (depth > 0.35)
    edges[pack.layers] = depth
    for i in range(old.layers):
        left = 1.0
        for j in range(pack.layers if old.thickness[i] > 0.0 else 0):
            if j == pack.layers - 1 or top + old.thickness[i] <= edges[j + 1]:
                share = left
            else:
                overlap = edges[j + 1] - greater(top, edges[j])
                share = clip(overlap / old.thickness[i], 0.0, left)
            left -= share
            pack.water[j] += share * old.water[i]
            pack.enthalpy[j] += share * old.enthalpy[i]
            pack.thickness[j] += share * old.thickness[i]
        top += old.thickness[i]
