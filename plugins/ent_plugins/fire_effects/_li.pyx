from ent.plugin.kernel cimport Clock, Kernel
from ent.plugin.numerics cimport unit_clip

cdef enum:
    SURFACE, ROOT, WOOD, KINDS

# Days in which decay evens out the dead matter of burnt and unburnt ground: about those of CASA's
# structural litter and woody debris in a mild climate.
cdef double[KINDS] FADING_TIME = [365.0, 365.0, 3650.0]


cdef struct Toll:
    double burnt     # share of the patch
    double consumed  # kg C m-2


cdef inline double scorch(
    double* pool, double combustion, double mortality, Toll* toll
) noexcept nogil:
    """Take from a pool what burns and what dies, and return the carbon that dies."""
    cdef double consumed = pool[0] * toll.burnt * combustion
    cdef double dead = (pool[0] * toll.burnt - consumed) * mortality
    pool[0] = (pool[0] - consumed) - dead
    toll.consumed += consumed
    return dead


cdef class Li(Kernel):
    cdef public const double[::1] leaf_mortality, mortality, burn_rate, dynamic, stocking
    cdef public const double[::1] leaf_combustion, stem_combustion
    cdef public const double[::1] litter_combustion, debris_combustion
    cdef public double[::1] density, labile, foliage, fine_root, sapwood, heartwood, coarse_root
    cdef public double[::1] reproduction, shed_leaf, shed_root, shed_wood
    cdef public double[::1] surface_metabolic, surface_structural, woody_debris
    cdef public double[::1] burnt_share, loss, killed, survival
    cdef public double[:, ::1] scar

    cdef int step(self, const Clock* now) except -1 nogil:
        cdef Py_ssize_t p, c, kind
        cdef Toll toll
        cdef double[KINDS] change
        for p in range(self.patches):
            toll = Toll(unit_clip(self.burn_rate[p] * now.dt), 0.0)
            self.burn_litter(p, &toll, change)
            for c in range(self.first_cohort[p], self.first_cohort[p + 1]):
                self.killed[c] = self.burn_plants(c, p, &toll, change) / now.dt
            self.loss[p] = toll.consumed / now.dt
            if self.dynamic[self.site_of_patch[p]]:
                # Fires fall at random, and so at times on ground that has burnt.
                self.burnt_share[p] += (1.0 - self.burnt_share[p]) * toll.burnt
                for kind in range(KINDS):
                    self.scar[p, kind] += change[kind] - self.scar[p, kind] / FADING_TIME[kind]
        return 0

    cdef void burn_litter(self, Py_ssize_t p, Toll* toll, double* change) noexcept nogil:
        cdef Py_ssize_t s = self.site_of_patch[p]
        scorch(&self.surface_metabolic[p], self.litter_combustion[s], 0.0, toll)
        scorch(&self.surface_structural[p], self.litter_combustion[s], 0.0, toll)
        change[SURFACE] = -toll.consumed
        scorch(&self.woody_debris[p], self.debris_combustion[s], 0.0, toll)
        change[WOOD] = -toll.consumed - change[SURFACE]
        change[ROOT] = 0.0

    cdef double burn_plants(
        self, Py_ssize_t c, Py_ssize_t p, Toll* toll, double* change
    ) noexcept nogil:
        """Return the carbon that becomes litter. Roots die with their plants, and do not burn."""
        cdef double mortality = self.mortality[c], stem = self.stem_combustion[c]
        cdef double surface = (
            scorch(&self.foliage[c], self.leaf_combustion[c], self.leaf_mortality[c], toll)
            + scorch(&self.reproduction[c], self.leaf_combustion[c], self.leaf_mortality[c], toll)
            + scorch(&self.labile[c], stem, mortality, toll)
        )
        cdef double root = scorch(&self.fine_root[c], 0.0, mortality, toll)
        cdef double wood = (
            scorch(&self.sapwood[c], stem, mortality, toll)
            + scorch(&self.heartwood[c], stem, mortality, toll)
            + scorch(&self.coarse_root[c], 0.0, mortality, toll)
        )
        self.shed_leaf[p] += surface
        self.shed_root[p] += root
        self.shed_wood[p] += wood
        change[SURFACE] += surface
        change[ROOT] += root
        change[WOOD] += wood
        if self.stocking[c] > 0.0:
            self.density[c] *= 1.0 - toll.burnt * mortality
        if self.dynamic[self.site_of_cohort[c]]:
            self.survival[c] *= 1.0 - toll.burnt * mortality
        return surface + root + wood
