from ent.plugin.kernel cimport Clock, Kernel


cdef class Bucket(Kernel):
    cdef public const double[::1] drainage_time, patch_area, inflow, transpiration, evaporation
    cdef public const double[:, ::1] thickness, porosity, frozen, uptake_share
    cdef public double[:, ::1] water, saturation, pores, retained
    cdef public double[::1] surface_runoff, drainage

    cdef int step(self, const Clock* now) except -1 nogil
