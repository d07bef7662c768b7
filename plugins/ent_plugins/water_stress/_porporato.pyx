from ent.plugin.kernel cimport Clock, Kernel
from ent.plugin.numerics cimport greater, lesser, unit_clip

# Shut stomata still leak. This lets that water come from the roots' layers when all terms are 0.
cdef const double TRACE = 1e-9


cdef class Porporato(Kernel):
    cdef public const double[::1] onset, wilting
    cdef public const double[:, ::1] roots, saturation, frozen
    cdef public double[::1] stress
    cdef public double[:, ::1] uptake_share

    cdef int step(self, const Clock* now) except -1 nogil:
        cdef Py_ssize_t c, s, k
        cdef double wilting, per_range, term, total, scale
        for c in range(self.cohorts):
            s = self.site_of_cohort[c]
            wilting = self.wilting[c]
            per_range = 1.0 / greater(self.onset[c] - wilting, 1e-6)
            total = 0.0
            for k in range(self.soil_layers):
                term = self.roots[c, k] * (1.0 - self.frozen[s, k]) * unit_clip(
                    (self.saturation[s, k] - wilting) * per_range
                )
                self.uptake_share[c, k] = term
                total += term
            self.stress[c] = lesser(total, 1.0)
            scale = 1.0 / (total + TRACE)
            for k in range(self.soil_layers):
                self.uptake_share[c, k] = (
                    self.uptake_share[c, k] + TRACE * self.roots[c, k]
                ) * scale
        return 0
