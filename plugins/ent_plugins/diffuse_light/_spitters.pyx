from libc.math cimport isnan

from ent.plugin.kernel cimport Clock, Kernel
from ent.plugin.numerics cimport greater, unit_clip

cdef const double LOW_SUN = 0.05  # cos(zenith)
# No beam keeps more of its strength through the atmosphere. More means a fault in the data.
cdef const double CLEAREST_BEAM = 0.9


cdef inline double diffuse_share(double clearness, double cos_zenith) noexcept nogil:
    """Spitters et al. (1986), Eq. 20."""
    if clearness <= 0.22:
        return 1.0
    if clearness <= 0.35:
        return 1.0 - 6.4 * (clearness - 0.22) ** 2
    return greater(1.47 - 1.66 * clearness, 0.847 + cos_zenith * (1.04 * cos_zenith - 1.61))


cdef class Spitters(Kernel):
    cdef public const double[::1] photons_per_joule, added_diffuse
    cdef public const double[::1] shortwave, measured, cos_zenith, top_of_atmosphere
    cdef public double[::1] diffuse_fraction, direct_par, diffuse_par

    cdef int step(self, const Clock* now) except -1 nogil:
        cdef Py_ssize_t s
        cdef double shortwave, clearness, share, par
        for s in range(self.sites):
            shortwave = self.shortwave[s]
            share = 1.0
            if self.cos_zenith[s] > LOW_SUN and shortwave > 0.0:
                clearness = shortwave / self.top_of_atmosphere[s]
                if isnan(self.measured[s]):
                    share = diffuse_share(clearness, self.cos_zenith[s])
                else:
                    share = self.measured[s] / shortwave
                share = unit_clip(share + self.added_diffuse[s])
                if (1.0 - share) * clearness > CLEAREST_BEAM:
                    share = 1.0 - CLEAREST_BEAM / clearness
            par = shortwave * self.photons_per_joule[s] if self.cos_zenith[s] > 0.0 else 0.0
            self.diffuse_fraction[s] = share
            self.diffuse_par[s] = par * share
            self.direct_par[s] = par - par * share
        return 0
