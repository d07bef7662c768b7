from ent.plugin.kernel cimport Clock, Kernel
from ent.plugin.numerics cimport clip, saturation_vapor_pressure


cdef class Lagged(Kernel):
    cdef public const double[::1] air_temperature, air_vapor, warming, moistening
    cdef public double[::1] temperature, humidity, deficit

    cdef int step(self, const Clock* now) except -1 nogil:
        cdef Py_ssize_t p, s
        cdef double temperature, saturation, vapor
        for p in range(self.patches):
            s = self.site_of_patch[p]
            temperature = self.air_temperature[s] + self.warming[p]
            saturation = saturation_vapor_pressure(temperature)
            vapor = clip(self.air_vapor[s] + self.moistening[p], 0.0, saturation)
            self.temperature[p] = temperature
            self.humidity[p] = vapor / saturation
            self.deficit[p] = saturation - vapor
        return 0
