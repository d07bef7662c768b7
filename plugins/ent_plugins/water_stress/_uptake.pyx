from ent.plugin.kernel cimport MOST_SOIL_LAYERS, Clock, Kernel
from ent.plugin.numerics cimport greater, lesser, unit_clip

cdef const double TRACE = 1e-9  # gives the leak through shut stomata a source when all terms are 0


cdef class Uptake(Kernel):
    cdef public const double[::1] critical, onset, least_thawed, peat_relief, organic
    cdef public const double[:, ::1] roots, porosity, field_capacity, wilting_point
    cdef public const double[:, ::1] saturation, frozen
    cdef public double[::1] stress
    cdef public double[:, ::1] uptake_share

    cdef int step(self, const Clock* now) except -1 nogil:
        cdef Py_ssize_t c, s, k
        cdef double[MOST_SOIL_LAYERS] supply
        cdef double wilting, wetness, total, scale, thawed, reach, relief
        for c in range(self.cohorts):
            s = self.site_of_cohort[c]
            total = thawed = 0.0
            for k in range(self.soil_layers):
                wilting = self.wilting_point[s, k]
                wetness = (self.saturation[s, k] * self.porosity[s, k] - wilting) / greater(
                    self.onset[c] * (self.field_capacity[s, k] - wilting), 1e-6
                )
                reach = self.roots[c, k] * (1.0 - self.frozen[s, k])
                supply[k] = reach * unit_clip(wetness)
                thawed += reach
                total += supply[k]
            relief = self.peat_relief[c] * self.organic[s] * (thawed - total)
            self.stress[c] = lesser(
                (total + relief) / (self.critical[c] * greater(thawed, self.least_thawed[c])), 1.0
            )
            scale = 1.0 / (total + TRACE)
            for k in range(self.soil_layers):
                self.uptake_share[c, k] = (supply[k] + TRACE * self.roots[c, k]) * scale
        return 0
