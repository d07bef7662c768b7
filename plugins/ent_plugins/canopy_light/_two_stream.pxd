"""Sellers' (1985) two streams, in the effective leaf area x from the top of a canopy."""

from libc.math cimport exp, fabs, log1p, sqrt


cdef struct Optics:
    double upright, flat   # φ1 and φ2, in the projected leaf area G = φ1 + φ2 cos(zenith)
    double scattering      # ω
    double backscatter     # ω β
    double path            # mean inverse optical depth of diffuse light per leaf area
    double extinction      # λ, of scattered light


# For unit light from above, the upward and downward streams together are
# by_beam exp(-K x) + by_top exp(-λ x) + by_ground exp(-λ (depth - x)).
cdef struct Streams:
    double beam_extinction, by_beam, by_top, by_ground
    double reflected, transmitted


cdef inline double log_remainder(double q) noexcept nogil:
    """(q - ln(1 + q))/q², which is smooth through 0."""
    if fabs(q) < 1e-3:
        return 0.5 - q * (1.0 / 3.0 - q * (0.25 - 0.2 * q))
    return (q - log1p(q)) / (q * q)


cdef inline double upright_share(double leaf_angle) noexcept nogil:
    """φ1 (Goudriaan 1977)."""
    return 0.5 - leaf_angle * (0.633 + 0.33 * leaf_angle)


cdef inline double projection(double upright, double cos_zenith) noexcept nogil:
    """G."""
    return upright + 0.877 * (1.0 - 2.0 * upright) * cos_zenith


cdef inline Optics optics_of(
    double reflectance, double transmittance, double leaf_angle
) noexcept nogil:
    cdef Optics leaves
    leaves.upright = upright_share(leaf_angle)
    leaves.flat = projection(leaves.upright, 1.0) - leaves.upright
    leaves.scattering = reflectance + transmittance
    leaves.backscatter = 0.5 * (
        leaves.scattering
        + (reflectance - transmittance) * 0.25 * (1.0 + leaf_angle) * (1.0 + leaf_angle)
    )
    leaves.path = log_remainder(leaves.flat / leaves.upright) / leaves.upright
    leaves.extinction = sqrt(
        (1.0 - leaves.scattering) * (1.0 - leaves.scattering + 2.0 * leaves.backscatter)
    ) / leaves.path
    return leaves


cdef inline Streams between_boundaries(
    const Optics* leaves, double depth, double ground_albedo,
    double beam, double beam_extinction, double up, double down,
) noexcept nogil:
    """Fit the free solutions to the sky and the ground, given the beam's own ``up`` and ``down``.

    ``beam`` is 1 for direct light and 0 for diffuse.
    """
    cdef double lost = 1.0 - leaves.scattering + leaves.backscatter
    cdef double down_per_up = (lost + leaves.path * leaves.extinction) / leaves.backscatter
    cdef double up_per_down = 1.0 / down_per_up
    cdef double through = exp(-leaves.extinction * depth), gap = exp(-beam_extinction * depth)
    cdef double at_top = 1.0 - beam - down
    cdef double at_ground = gap * (ground_albedo * (down + beam) - up)
    cdef double echo = through * (1.0 - ground_albedo * down_per_up)
    cdef double kept = 1.0 - ground_albedo * up_per_down
    cdef double top = (at_top * kept - up_per_down * through * at_ground) / (
        down_per_up * kept - up_per_down * through * echo
    )
    cdef double bottom = (at_ground - echo * top) / kept
    cdef Streams streams
    streams.beam_extinction = beam_extinction
    streams.by_beam = up + down
    streams.by_top = top * (1.0 + down_per_up)
    streams.by_ground = bottom * (1.0 + up_per_down)
    streams.reflected = up + top + bottom * through
    streams.transmitted = (down + beam) * gap + top * down_per_up * through + bottom * up_per_down
    return streams


cdef inline Streams under_sky(
    const Optics* leaves, double depth, double ground_albedo
) noexcept nogil:
    return between_boundaries(leaves, depth, ground_albedo, 0.0, 0.0, 0.0, 0.0)


cdef inline Streams under_sun(
    const Optics* leaves, double depth, double ground_albedo, double cos_zenith
) noexcept nogil:
    cdef double projected = projection(leaves.upright, cos_zenith)
    cdef double extinction = projected / cos_zenith
    # The solution is 0/0 where the beam and its scattered light fade alike.
    if fabs(extinction - leaves.extinction) < 1e-4 * leaves.extinction:
        extinction = (1.0 + 1e-4) * leaves.extinction
    cdef double edge_on = leaves.upright * cos_zenith
    cdef double single_scattering = 0.5 * leaves.scattering * projected / edge_on * log_remainder(
        (projected + leaves.flat * cos_zenith) / edge_on
    )
    cdef double intercepted = leaves.path * extinction
    cdef double free = leaves.path * leaves.extinction
    cdef double upward = (1.0 + intercepted) * single_scattering
    cdef double downward = intercepted * leaves.scattering - upward
    cdef double lost = 1.0 - leaves.scattering + leaves.backscatter
    cdef double scale = 1.0 / ((free - intercepted) * (free + intercepted))
    return between_boundaries(
        leaves, depth, ground_albedo, 1.0, extinction,
        (upward * (lost - intercepted) + leaves.backscatter * downward) * scale,
        (downward * (lost + intercepted) + leaves.backscatter * upward) * scale,
    )
