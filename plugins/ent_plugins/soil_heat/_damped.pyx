from libc.math cimport exp

from ent.plugin.kernel cimport MOST_SOIL_LAYERS, Clock, Kernel
from ent.plugin.numerics cimport FREEZING, lesser

cdef const double FREEZING_RANGE = 2.0  # K
cdef const double STARTING_DEPTH = 0.5  # m over which the first weather gives way to the climate


cdef inline void start(Damped k, Py_ssize_t s) noexcept nogil:
    cdef Py_ssize_t layer
    cdef double depth = 0.0
    for layer in range(k.soil_layers):
        depth += k.thickness[s, layer]
        k.temperature[s, layer] += (
            (k.air_temperature[s] - k.temperature[s, layer]) * exp(-depth / STARTING_DEPTH)
        )


cdef class Damped(Kernel):
    cdef int step(self, const Clock* now) except -1 nogil:
        cdef Py_ssize_t s, layer
        cdef double[MOST_SOIL_LAYERS] rest
        cdef double below, above, surface, path, exchange
        for s in range(self.sites):
            if now.first:
                start(self, s)
            below = 0.0
            for layer in range(self.soil_layers - 1, -1, -1):
                below = rest[layer] = (
                    self.own[s, layer] * self.temperature[s, layer]
                    + self.from_below[s, layer] * below
                )
            surface = self.air_temperature[s]
            path = 0.5 * self.thickness[s, 0] + self.litter_depth[s]
            if self.snow_depth[s] > 0.0:
                surface = lesser(surface, FREEZING)
                path += self.snow_insulation[s] * self.snow_depth[s]
            exchange = self.own[s, 0] * self.diffusivity[s] * now.dt
            path *= self.thickness[s, 0]
            above = self.temperature[s, 0] = (path * below + exchange * surface) / (path + exchange)
            for layer in range(1, self.soil_layers):
                above = self.temperature[s, layer] = rest[layer] + self.from_above[s, layer] * above
            self.summarise(s)
        return 0

    cdef void summarise(self, Py_ssize_t s) noexcept nogil:
        cdef Py_ssize_t layer
        cdef double frost, topsoil = 0.0
        for layer in range(self.soil_layers):
            topsoil += self.topsoil_share[s, layer] * self.temperature[s, layer]
            frost = FREEZING - self.temperature[s, layer]
            self.frozen[s, layer] = lesser(frost / FREEZING_RANGE, 1.0) if frost > 0.0 else 0.0
        self.topsoil_temperature[s] = topsoil
