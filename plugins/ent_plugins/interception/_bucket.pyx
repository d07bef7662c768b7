from libc.math cimport exp, pow

from ent.plugin.kernel cimport Clock, Kernel
from ent.plugin.numerics cimport greater, lesser

cdef const double EXTINCTION = 0.5  # of falling drops, by randomly oriented leaves


cdef class Bucket(Kernel):
    cdef public const double[::1] capacity, rainfall, snowfall, leaf_area, stem_area, patch_area
    cdef public double[::1] water, wet_fraction, rain_through, snow_through

    cdef int step(self, const Clock* now) except -1 nogil:
        cdef Py_ssize_t s, p
        cdef double area, most, held, through, rain
        for s in range(self.sites):
            rain = through = self.rainfall[s]
            for p in range(self.first_patch[s], self.first_patch[s + 1]):
                self.wet_fraction[p] = 0.0
                if rain == 0.0 and self.water[p] == 0.0:
                    continue
                area = self.leaf_area[p] + self.stem_area[p]
                most = self.capacity[s] * area
                held = self.water[p]
                if rain > 0.0:
                    held += rain * now.dt * (1.0 - exp(-EXTINCTION * area))
                held = lesser(held, most)
                through -= self.patch_area[p] * (held - self.water[p]) / now.dt
                self.water[p] = held
                if held > 0.0:
                    self.wet_fraction[p] = pow(held / most, 2.0 / 3.0)
            self.rain_through[s] = greater(through, 0.0)
            self.snow_through[s] = self.snowfall[s]
        return 0
