from ent.plugin.kernel cimport Clock, Kernel


cdef class Damped(Kernel):
    cdef public const double[::1] diffusivity, litter_depth, snow_insulation
    cdef public const double[::1] air_temperature, snow_depth
    cdef public const double[:, ::1] thickness, topsoil_share
    cdef public double[:, ::1] temperature, frozen, own, from_above, from_below
    cdef public double[::1] topsoil_temperature

    cdef int step(self, const Clock* now) except -1 nogil
    cdef void summarise(self, Py_ssize_t s) noexcept nogil
