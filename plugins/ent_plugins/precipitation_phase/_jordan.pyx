from libc.math cimport isnan

from ent.plugin.kernel cimport Clock, Kernel
from ent.plugin.numerics cimport FREEZING, greater, lesser


cdef inline double snow_share(double celsius) noexcept nogil:
    if celsius <= 0.5:
        return 1.0
    return greater(1.0 - 0.2 * celsius, 0.6) if celsius <= 2.5 else 0.0


cdef class Jordan(Kernel):
    cdef public const double[::1] precipitation, temperature, measured
    cdef public double[::1] rainfall, snowfall

    cdef int step(self, const Clock* now) except -1 nogil:
        cdef Py_ssize_t s
        cdef double total, snow
        for s in range(self.sites):
            total = self.precipitation[s]
            if isnan(self.measured[s]):
                snow = total * snow_share(self.temperature[s] - FREEZING)
            else:
                snow = lesser(self.measured[s], total)
            self.snowfall[s] = snow
            self.rainfall[s] = total - snow
        return 0
