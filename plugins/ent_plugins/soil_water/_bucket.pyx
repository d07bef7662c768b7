from ent.plugin.kernel cimport MOST_SOIL_LAYERS, Clock, Kernel
from ent.plugin.numerics cimport greater, lesser


cdef inline void withdraw(Bucket k, Py_ssize_t s, double dt, double* water) noexcept nogil:
    """Take evaporation and root uptake from the liquid water. Other layers make up a shortfall."""
    cdef Py_ssize_t p, c, layer
    cdef double taken, ice, shortfall = 0.0
    for layer in range(k.soil_layers):
        water[layer] = k.water[s, layer]
    for p in range(k.first_patch[s], k.first_patch[s + 1]):
        water[0] -= k.patch_area[p] * k.evaporation[p] * dt
        for c in range(k.first_cohort[p], k.first_cohort[p + 1]):
            taken = k.patch_area[p] * k.transpiration[c] * dt
            for layer in range(k.soil_layers):
                water[layer] -= taken * k.uptake_share[c, layer]
    for layer in range(k.soil_layers):
        ice = k.water[s, layer] * k.frozen[s, layer]
        if water[layer] < ice:
            shortfall += ice - water[layer]
            water[layer] = ice
    if shortfall > 0.0:
        for layer in range(k.soil_layers):
            taken = lesser(shortfall, water[layer] - k.water[s, layer] * k.frozen[s, layer])
            water[layer] -= taken
            shortfall -= taken


cdef class Bucket(Kernel):
    cdef int step(self, const Clock* now) except -1 nogil:
        cdef Py_ssize_t s, layer
        cdef double[MOST_SOIL_LAYERS] water
        cdef double rate, pores, held, draining, spill, from_above, per_step = 1.0 / now.dt
        for s in range(self.sites):
            withdraw(self, s, now.dt, water)
            rate = now.dt / self.drainage_time[s]
            spill, from_above = 0.0, self.inflow[s] * now.dt
            for layer in range(self.soil_layers):
                pores = self.pores[s, layer]
                draining = rate * (1.0 - self.frozen[s, layer]) * greater(
                    water[layer] - self.retained[s, layer], 0.0
                )
                held = water[layer] - draining + from_above + spill
                spill, from_above = 0.0, draining
                if held > pores:
                    spill, held = held - pores, pores
                self.water[s, layer] = held
                self.saturation[s, layer] = held / pores
            self.drainage[s] = from_above * per_step
            self.surface_runoff[s] = spill * per_step
        return 0
