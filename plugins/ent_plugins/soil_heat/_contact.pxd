"""How a body takes heat from above in one step: flux = (surface - temperature) / resistance."""

from libc.math cimport isnan


cdef struct Contact:
    double temperature  # K
    double resistance   # K m2 W-1


cdef inline Contact soil_contact(
    double temperature, double resistance, double top_temperature, double top_thickness
) noexcept nogil:
    """The soil scheme's own, or else that of a top layer that conducts 1 W m-1 K-1."""
    if isnan(resistance):
        return Contact(top_temperature, 0.5 * top_thickness)
    return Contact(temperature, resistance)


cdef inline double plain_snow_resistance(double depth) noexcept nogil:
    """For snow with no heat budget of its own: 0.2 W m-1 K-1, as at 250 kg m-3."""
    return 5.0 * depth


cdef inline double flux_from_air(double air_temperature, Contact ground) noexcept nogil:
    """For a surface scheme with no ground temperature: the air exchanges 10 W m-2 K-1."""
    return (air_temperature - ground.temperature) / (ground.resistance + 0.1)
