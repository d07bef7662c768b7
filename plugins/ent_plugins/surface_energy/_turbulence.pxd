"""Conductances between the ground, the leaves, the canopy air and the sensors."""

from libc.math cimport exp, expm1, log, sqrt

from ent.plugin.numerics cimport VON_KARMAN, clip, greater


# What holds for a day.
cdef struct Drag:
    double neutral     # the transfer coefficient in neutral air
    double convection  # damps its rise in unstable air
    double floor       # the ground's conductance over the friction velocity
    double leaf        # a leaf's conductance over the root of the wind speed


cdef inline Drag describe_drag(
    double sensors, double height, double displacement, double roughness, double extinction,
    double leaf_width, double excess,
) noexcept nogil:
    """``sensors`` is their height above the displacement. Wind fades by exp(-extinction)."""
    cdef Drag drag
    cdef double profile = greater(log(sensors / roughness), 1.0)
    cdef double crown = greater(height - displacement, roughness), n = greater(extinction, 1e-6)
    cdef double source = displacement + roughness
    height = greater(height, source)
    drag.neutral = (VON_KARMAN / profile) ** 2
    drag.convection = 75.0 * drag.neutral * sqrt(sensors / roughness)
    # The eddy diffusivity, integrated up to the source. It vanishes with the displacement.
    cdef double path = displacement * source / greater(displacement, roughness)
    drag.floor = VON_KARMAN / (excess - height * exp(n) * expm1(-n * path / height) / (n * crown))
    cdef double top_wind = log(crown / roughness + 1.0) / log((sensors + displacement) / roughness)
    drag.leaf = -expm1(-0.5 * n) / (50.0 * n) * sqrt(top_wind / leaf_width)
    return drag


cdef inline double leaf_conductance(const Drag* drag, double wind) noexcept nogil:
    """Of one side of a leaf, m s-1."""
    return clip(drag.leaf * sqrt(wind), 1.0 / 50.0, 1.0 / 5.0)


cdef inline double stability_factor(const Drag* drag, double richardson) noexcept nogil:
    """Transfer of heat over that in neutral air (Louis et al. 1982)."""
    if richardson > 0.0:
        return 1.0 / (1.0 + 15.0 * richardson * sqrt(1.0 + 5.0 * richardson))
    return 1.0 - 15.0 * richardson / (1.0 + drag.convection * sqrt(-richardson))


cdef inline double floor_conductance(
    const Drag* drag, double friction2, double inversion
) noexcept nogil:
    """From the square of the friction velocity, and g h (Tc - Tg) / T (Sakaguchi & Zeng 2009)."""
    return drag.floor * sqrt(friction2) * (
        friction2 / (friction2 + 0.5 * clip(inversion, 0.0, 10.0 * friction2))
    )
