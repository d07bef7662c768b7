from ent.plugin.kernel cimport Clock, Kernel


cdef class Casa(Kernel):
    cdef public const double[::1] litter_cn, lignin, temperature_response, q10, moist_saturation
    cdef public const double[::1] unfrozen_share, is_crop, sand, clay, fine_root, temperature
    cdef public const double[:, ::1] saturation, topsoil_share
    cdef public double[::1] shed_leaf, shed_root, shed_wood
    cdef public double[::1] surface_metabolic, surface_structural, soil_metabolic, soil_structural
    cdef public double[::1] woody_debris, surface_microbial, soil_microbial, slow_soil, passive_soil
    cdef public double[::1] respiration, activity, metabolic_share, structural_lignin, elapsed
    cdef public double[:, ::1] rates

    cdef int step(self, const Clock* now) except -1 nogil
    cdef double temperature_and_water(self, Py_ssize_t s) noexcept nogil
