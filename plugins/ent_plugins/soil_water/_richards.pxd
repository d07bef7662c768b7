"""One implicit step of Richards' equation. Water is in kg m-2 and fluxes are downward."""

from libc.math cimport fabs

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
    double[MOST_SOIL_LAYERS] mobility  # the share of the flow that ice allows


# The flux out of each layer's bottom, and how it rises with that layer's water and falls with
# the next one's.
cdef struct Flow:
    double[MOST_SOIL_LAYERS] flux
    double[MOST_SOIL_LAYERS] by_own
    double[MOST_SOIL_LAYERS] by_next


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
    for i in range(last):
        rise = suction[i + 1] - suction[i]
        mobility = lesser(soil.mobility[i], soil.mobility[i + 1])
        mean = mobility * clip(
            fabs(potential[i] - potential[i + 1]) / (fabs(rise) + 1e-300),
            lesser(conductivity[i], conductivity[i + 1]),
            greater(conductivity[i], conductivity[i + 1]),
        )
        flow.flux[i] = mean * (rise * soil.per_spacing[i] + 1.0)
        flow.by_own[i] = mobility * diffusion[i] * soil.per_spacing[i] + mean * steepness[i]
        flow.by_next[i] = mobility * diffusion[i + 1] * soil.per_spacing[i]
    flow.flux[last] = soil.drainage * soil.mobility[last] * conductivity[last]
    flow.by_own[last] = flow.flux[last] * steepness[last]
    flow.by_next[last] = 0.0


cdef inline double solve(
    const Column* soil, const Flow* flow, double infiltration, double dt, double* moved
) noexcept nogil:
    """Fill in the water that leaves each layer's bottom. Return the most change in saturation.

    From the bottom up, what leaves a layer is ``moved`` plus ``passed`` times what enters it.
    """
    cdef Py_ssize_t i
    cdef double[MOST_SOIL_LAYERS] passed
    cdef double own, back, scale, entering, next_moved = 0.0, next_passed = 0.0, most = 0.0
    for i in range(soil.layers - 1, -1, -1):
        own, back = dt * flow.by_own[i], dt * flow.by_next[i]
        scale = 1.0 / ((1.0 + own + back) - back * next_passed)
        next_moved = moved[i] = (dt * flow.flux[i] + back * next_moved) * scale
        next_passed = passed[i] = own * scale
    entering = infiltration * dt
    for i in range(soil.layers):
        moved[i] += passed[i] * entering
        most = greater(most, fabs(entering - moved[i]) * soil.per_pores[i])
        entering = moved[i]
    return most
