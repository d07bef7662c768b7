from ent.plugin.kernel cimport Clock, Kernel
from ent.plugin.numerics cimport DAY


cdef class Ed(Kernel):
    """Keeps the year's accounts. The events themselves are in ``restructure``."""

    cdef public const double[::1] seed_rain, began_bare, colonists, npp, tissue_loss
    cdef public double[::1] age, elapsed, earned, spent, seed_bank, arriving

    cdef int step(self, const Clock* now) except -1 nogil:
        cdef Py_ssize_t s, p, c
        cdef double years = 1.0 / now.days_in_year, rain
        for s in range(self.sites):
            self.elapsed[s] += years
            # The first two choices are "auto" and "none".
            rain = self.seed_rain[s] * years
            if self.colonists[s] == 1.0 or (self.colonists[s] == 0.0 and not self.began_bare[s]):
                rain = 0.0
            for p in range(self.first_patch[s], self.first_patch[s + 1]):
                self.age[p] += years
                self.seed_bank[p] += rain
                self.arriving[p] = rain / DAY
        for c in range(self.cohorts):
            self.earned[c] += self.npp[c] * DAY
            self.spent[c] += self.tissue_loss[c] * DAY
        return 0
