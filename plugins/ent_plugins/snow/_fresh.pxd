from ent.plugin.numerics cimport FREEZING, lesser, vector_exp


cdef inline double fresh_snow_density(double temperature) noexcept nogil:
    """kg m-3, from the air's temperature (Hedstrom & Pomeroy 1998)."""
    return lesser(67.92 + 51.25 * vector_exp((temperature - FREEZING) * (1.0 / 2.59)), 120.0)
