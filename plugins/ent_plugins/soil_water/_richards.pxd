"""One implicit step of Richards' equation. Water is in kg m-2 and fluxes are downward."""

from libc.math cimport exp, fabs

from ent.plugin.kernel cimport MOST_SOIL_LAYERS
from ent.plugin.numerics cimport WATER_DENSITY, _bits, _double, clip, greater, lesser, vector_exp

cdef enum:
    LANES = 4


cdef struct Column:
    Py_ssize_t layers
    double drainage  # as a share of the last layer's conductivity
    const double* per_pores
    const double* per_spacing
    const double* exponent
    const double* air_entry
    const double* saturated_conductivity
    double[MOST_SOIL_LAYERS] water
    double[MOST_SOIL_LAYERS] ice


# The flux out of a layer's bottom, as a line in its water and the next layer's. The lines are
# kept between steps, and serve until they are stale.
cdef struct Flow:
    double water, ice   # about which it is linear
    double mobility     # the share of the flow that ice allows
    double flux, by_own, by_next
    double span         # s, the step for which the next three hold
    double of_flux, of_next, of_entering


cdef inline bint is_stale(const Column* soil, const Flow* flow) noexcept nogil:
    """Whether any layer has moved by 1 %, which changes its conductivity by about 15 %."""
    cdef Py_ssize_t i
    cdef bint stale = False
    for i in range(soil.layers):
        stale |= (
            fabs(soil.water[i] - flow[i].water) + fabs(soil.ice[i] - flow[i].ice)
            >= 0.01 * flow[i].water
        )
    return stale


cdef inline double mobility_of(double water, double ice, double per_pores) noexcept nogil:
    """The liquid share, times the area that ice leaves permeable (Niu & Yang 2006)."""
    if ice <= 0.0:
        return 1.0
    cdef double permeable = (1.0 - vector_exp(-4.0 * (1.0 - ice * per_pores))) / (1.0 - exp(-4.0))
    return greater(1.0 - ice / greater(water, ice), 0.0) * greater(permeable, 0.0)


cdef inline double vector_log(double x) noexcept nogil:
    """log(x) to 1e-12 for a normal positive x, for loops that should vectorise."""
    # x = 2**k m, with m between the roots of 1/2 and 2.
    cdef unsigned long long biased = (_bits(x) + 0x00095F619980C433ULL) >> 52
    cdef double m = _double(_bits(x) - ((biased - 1023) << 52))
    cdef double k = _double(biased | 0x4330000000000000ULL) - (4503599627370496.0 + 1023.0)
    cdef double z = (m - 1.0) / (m + 1.0)
    cdef double z2 = z * z
    cdef double z4 = z2 * z2
    cdef double low = (2.0 + z2 * (2.0 / 3.0)) + z4 * (2.0 / 5.0 + z2 * (2.0 / 7.0))
    cdef double high = (2.0 / 9.0 + z2 * (2.0 / 11.0)) + z4 * (2.0 / 13.0)
    return k * 0.6931471805599453 + z * (low + (z4 * z4) * high)


cdef inline void linearise(const Column* soil, Flow* flow) noexcept nogil:
    """Darcy's law, with the mean of the conductivity over the suctions of the two layers.

    That mean is a difference of Kirchhoff potentials, K psi b / (b + 3). It holds a hydrostatic
    profile at rest, and keeps the pull of a very dry layer finite.
    """
    cdef Py_ssize_t i, lane, layer, first, group, last = soil.layers - 1
    cdef double[MOST_SOIL_LAYERS] conductivity, suction, potential, diffusion, steepness
    cdef double[LANES] wetness, b, entry, saturated, per_pores
    cdef double power, per_water, mean, rise, mobility
    for group in range((last + LANES) // LANES):
        first = group * LANES
        for lane in range(LANES):
            layer = min(first + lane, last)
            per_pores[lane], b[lane] = soil.per_pores[layer], soil.exponent[layer]
            wetness[lane] = soil.water[layer] * per_pores[lane]
            entry[lane], saturated[lane] = soil.air_entry[layer], soil.saturated_conductivity[layer]
        for lane in range(LANES):
            i = first + lane
            wetness[lane] = clip(wetness[lane], 0.01, 1.0)
            power = vector_exp(b[lane] * vector_log(wetness[lane]))
            per_water = per_pores[lane] / wetness[lane]
            mean = WATER_DENSITY * saturated[lane] * wetness[lane] * wetness[lane] * wetness[lane]
            conductivity[i] = mean * power * power
            suction[i] = entry[lane] / power
            potential[i] = mean * entry[lane] * b[lane] / (b[lane] + 3.0) * power
            diffusion[i] = mean * entry[lane] * b[lane] * per_water * power
            steepness[i] = (2.0 * b[lane] + 3.0) * per_water
    for i in range(last + 1):
        flow[i].water, flow[i].ice, flow[i].span = soil.water[i], soil.ice[i], 0.0
        flow[i].mobility = mobility_of(soil.water[i], soil.ice[i], soil.per_pores[i])
    for i in range(last):
        rise = suction[i + 1] - suction[i]
        mobility = lesser(flow[i].mobility, flow[i + 1].mobility)
        mean = mobility * clip(
            fabs(potential[i] - potential[i + 1]) / (fabs(rise) + 1e-300),
            lesser(conductivity[i], conductivity[i + 1]),
            greater(conductivity[i], conductivity[i + 1]),
        )
        flow[i].flux = mean * (rise * soil.per_spacing[i] + 1.0)
        flow[i].by_own = mobility * diffusion[i] * soil.per_spacing[i] + mean * steepness[i]
        flow[i].by_next = mobility * diffusion[i + 1] * soil.per_spacing[i]
    flow[last].flux = soil.drainage * flow[last].mobility * conductivity[last]
    flow[last].by_own = flow[last].flux * steepness[last]
    flow[last].by_next = 0.0


cdef inline void eliminate(Py_ssize_t layers, Flow* flow, double span) noexcept nogil:
    """Backward Euler, from the bottom up."""
    cdef Py_ssize_t i
    cdef double own, back, scale, passed = 0.0
    for i in range(layers - 1, -1, -1):
        own, back = span * flow[i].by_own, span * flow[i].by_next
        scale = 1.0 / ((1.0 + own + back) - back * passed)
        flow[i].span, flow[i].of_flux, flow[i].of_next = span, span * scale, back * scale
        passed = flow[i].of_entering = own * scale


cdef inline double solve(
    const Column* soil, Flow* flow, double infiltration, double span, double* moved
) noexcept nogil:
    """Fill in the water that leaves each layer's bottom. Return the most change in saturation."""
    cdef Py_ssize_t i
    cdef double gain, flux, entering = infiltration * span, most = 0.0
    cdef double next_gain = 0.0, next_moved = 0.0
    if flow[0].span != span:
        eliminate(soil.layers, flow, span)
    for i in range(soil.layers - 1, -1, -1):
        gain = soil.water[i] - flow[i].water
        flux = flow[i].flux + flow[i].by_own * gain - flow[i].by_next * next_gain
        next_moved = moved[i] = flow[i].of_flux * flux + flow[i].of_next * next_moved
        next_gain = gain
    for i in range(soil.layers):
        moved[i] += flow[i].of_entering * entering
        most = greater(most, fabs(entering - moved[i]) * soil.per_pores[i])
        entering = moved[i]
    return most
