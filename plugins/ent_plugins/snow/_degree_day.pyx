from ent.plugin.kernel cimport Clock, Kernel
from ent.plugin.numerics cimport DAY, FREEZING, clip, greater


cdef class DegreeDay(Kernel):
    cdef public const double[::1] melt_factor, density, half_cover, deepest
    cdef public const double[::1] temperature, patch_area, rain, snowfall, sublimation
    cdef public double[::1] water, cover, depth, to_soil

    cdef int step(self, const Clock* now) except -1 nogil:
        cdef Py_ssize_t s, p
        cdef double water, melt
        for s in range(self.sites):
            water = self.water[s] + self.snowfall[s] * now.dt
            for p in range(self.first_patch[s], self.first_patch[s + 1]):
                water -= self.patch_area[p] * self.sublimation[p] * now.dt
            self.to_soil[s] = self.rain[s]
            if water <= 0.0:  # below 0 only by round-off: sublimation is limited to the store
                self.water[s] = self.cover[s] = self.depth[s] = 0.0
                continue
            melt = self.melt_factor[s] * (self.temperature[s] - FREEZING) * now.dt * (1.0 / DAY)
            melt = clip(melt, greater(water - self.deepest[s], 0.0), water)
            water -= melt
            self.to_soil[s] += melt / now.dt
            self.water[s] = water
            self.cover[s] = water / (water + self.half_cover[s])
            self.depth[s] = water / self.density[s]
        return 0
