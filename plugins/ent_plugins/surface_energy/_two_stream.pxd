"""Shortwave in a canopy over a reflecting ground, in closed form (Sellers 1985)."""

from libc.math cimport exp, fabs, log, sqrt

from ent.plugin.numerics cimport greater, vector_exp

cdef enum:
    BANDS = 2  # visible and near-infrared, with half of the energy each


# What holds for a day. It is kept in a row of doubles.
cdef struct Band:
    double scattering   # omega
    double loss         # gamma 1
    double backscatter  # gamma 2
    double decay2       # k squared
    double reflected    # of diffuse light, over a black ground
    double transmitted


cdef struct Optics:
    double area
    double phi1, phi2   # the leaves' shadow is phi1 + phi2 cos(zenith)
    double mean_path    # mu bar
    Band[BANDS] bands


cdef struct Shares:
    double reflected
    double ground


cdef inline void describe_optics(
    Optics* optics, double area, double angle, const double* reflectance,
    const double* transmittance, double snowy,
) noexcept nogil:
    """``angle`` is the leaf angle index, and ``snowy`` the share of the canopy under snow."""
    cdef double[BANDS] snow_scattering = [0.8, 0.4]
    cdef Band* band
    cdef int i
    cdef double scattering, upward, decay, fading, scale
    if fabs(angle) < 0.01:
        angle = 0.01
    optics.area = area
    optics.phi1 = 0.5 - 0.633 * angle - 0.33 * angle * angle
    optics.phi2 = 0.877 * (1.0 - 2.0 * optics.phi1)
    cdef double ratio = optics.phi2 / optics.phi1
    optics.mean_path = (1.0 - log(1.0 + ratio) / ratio) / optics.phi2
    for i in range(BANDS):
        band = &optics.bands[i]
        scattering = reflectance[i] + transmittance[i]
        upward = 0.5 * (scattering + (reflectance[i] - transmittance[i]) * 0.25 * (1.0 + angle)**2)
        upward += snowy * (0.5 * snow_scattering[i] - upward)
        band.scattering = scattering + snowy * (snow_scattering[i] - scattering)
        band.loss = (greater(1.0 - band.scattering, 1e-3) + upward) / optics.mean_path
        band.backscatter = upward / optics.mean_path
        band.decay2 = band.loss * band.loss - band.backscatter * band.backscatter
        decay = sqrt(band.decay2)
        fading = exp(-decay * area)
        scale = 1.0 / (decay + band.loss + (decay - band.loss) * fading * fading)
        band.reflected = band.backscatter * (1.0 - fading * fading) * scale
        band.transmitted = 2.0 * decay * fading * scale


cdef inline Shares share_shortwave(
    const Optics* optics, double cos_zenith, double diffuse, const double* ground_albedo
) noexcept nogil:
    """The shares of all shortwave that go back to the sky and into the ground."""
    cdef double mu = greater(cos_zenith, 0.01), beam = 1.0 - diffuse
    cdef double shadow = optics.phi1 + optics.phi2 * mu, flat = optics.phi1 * mu
    cdef double y = greater(shadow + optics.phi2 * mu, 1e-6)
    cdef double extinction = 0.0, direct = 0.0, upward = 0.0
    cdef int i
    if beam > 0.0:
        extinction = shadow / mu
        for i in range(BANDS):  # the solution has a removable pole here
            if fabs(optics.bands[i].decay2 - extinction * extinction) < 1e-6:
                extinction += 1e-4
        direct = vector_exp(-extinction * optics.area)
        upward = (
            0.5 * shadow / y * (1.0 - flat / y * log(1.0 + y / flat))
            * (1.0 + 1.0 / (optics.mean_path * extinction))
        )
    cdef Shares shares = Shares(0.0, 0.0)
    cdef const Band* band
    cdef double scale, up, down, reflected, through
    for i in range(BANDS):
        band = &optics.bands[i]
        reflected, through = diffuse * band.reflected, diffuse * band.transmitted
        if beam > 0.0:
            scale = band.scattering * extinction / (band.decay2 - extinction * extinction)
            up = scale * (upward * (band.loss - extinction) + band.backscatter * (1.0 - upward))
            down = scale * ((1.0 - upward) * (band.loss + extinction) + band.backscatter * upward)
            reflected += beam * (up - down * band.reflected - up * direct * band.transmitted)
            through += beam * (
                direct * (1.0 + down - up * band.reflected) - down * band.transmitted
            )
        through *= 1.0 / (1.0 - ground_albedo[i] * band.reflected)
        shares.reflected += 0.5 * (reflected + ground_albedo[i] * band.transmitted * through)
        shares.ground += 0.5 * (1.0 - ground_albedo[i]) * through
    return shares
