"""Photosynthesis, stomata and diffusion, solved together for all of a cohort's leaves at once."""

from libc.math cimport log, sqrt
from libc.string cimport memcpy

from ent.plugin.kernel cimport CANOPY_LAYERS, LEAVES, Clock, Kernel, store_leaves
from ent.plugin.numerics cimport FREEZING, clip, greater, lesser, simd_int, vector_exp

import numpy as np

cdef enum:
    RESPONSES = 4

# How much faster water vapour diffuses than CO2, through stomata and the boundary layer.
cdef const double STOMATAL_RATIO = 1.65
cdef const double BOUNDARY_RATIO = 1.37
# Free convection keeps about this much in still air, mol m-2 s-1.
cdef const double LEAST_BOUNDARY_CONDUCTANCE = 0.2
cdef const double OXYGEN = 20900.0  # Pa
cdef const double PEP_EFFICIENCY = 4000e-6  # per unit of capacity and ppm (Oleson et al. 2010)
cdef const double LEAST_DEFICIT = 0.05  # kPa


# The path of CO2 into a leaf: cs = air - resistance A; g = shut + opening A/cs; ci = cs - A/g.
cdef struct Supply:
    double air
    double resistance
    double shut
    double opening


# That path solved for ci = (n2 A**2 + n1 A + n0) / (d1 A + d0).
cdef struct Curve:
    double n2, n1, n0, d1, d0


cdef inline Curve supply_curve(const Supply* path, bint gaining) noexcept nogil:
    """A leaf that loses carbon keeps its stomata shut."""
    cdef Curve curve
    curve.d1 = (path.opening if gaining else 0.0) - path.shut * path.resistance
    curve.d0 = path.shut * path.air
    curve.n2 = path.resistance * (1.0 - curve.d1)
    curve.n1 = path.air * (curve.d1 - 1.0 - path.shut * path.resistance)
    curve.n0 = curve.d0 * path.air
    return curve


cdef inline double nearest_root(double c2, double c1, double c0) noexcept nogil:
    """The root of a quadratic that tends to -c0/c1 as c2 vanishes."""
    return -2.0 * c0 / (c1 + sqrt(greater(c1 * c1 - 4.0 * c2 * c0, 0.0)))


cdef inline double c3_net_rate(
    const Supply* path, double most, double half_saturation, double compensation, double dark
) noexcept nogil:
    """Solve A = most (ci - compensation)/(ci + half_saturation) - dark (Baldocchi 1994).

    The cubic term is small, so two quadratics give a start that two Newton steps finish.
    """
    cdef double z = most - dark, w = most * compensation + half_saturation * dark
    cdef Curve ci = supply_curve(path, z * path.air > w)
    cdef double c3 = ci.n2
    cdef double c2 = ci.n1 + half_saturation * ci.d1 - z * ci.n2
    cdef double c1 = ci.n0 + half_saturation * ci.d0 - z * ci.n1 + w * ci.d1
    cdef double c0 = w * ci.d0 - z * ci.n0
    cdef double rate = nearest_root(c2 + c3 * nearest_root(c2, c1, c0), c1, c0)
    rate = newton_step(rate, c3, c2, c1, c0)
    return newton_step(rate, c3, c2, c1, c0)


cdef inline double newton_step(double x, double c3, double c2, double c1, double c0) noexcept nogil:
    return x - (((c3 * x + c2) * x + c1) * x + c0) / ((3.0 * c3 * x + 2.0 * c2) * x + c1)


cdef inline double c4_net_rate(const Supply* path, double efficiency, double dark) noexcept nogil:
    """Solve A = efficiency ci - dark, the limit of PEP carboxylase."""
    cdef Curve ci = supply_curve(path, efficiency * path.air > dark)
    return nearest_root(
        ci.d1 - efficiency * ci.n2,
        ci.d0 + dark * ci.d1 - efficiency * ci.n1,
        dark * ci.d0 - efficiency * ci.n0,
    )


cdef inline double smooth_minimum(double a, double b, double curvature) noexcept nogil:
    """The lesser root of curvature x**2 - (a + b) x + a b (Collatz et al. 1991)."""
    return (a + b - sqrt(greater((a + b) ** 2 - 4.0 * curvature * a * b, 0.0))) / (2.0 * curvature)


cdef class Coupled(Kernel):
    cdef public const double[::1] vcmax25, vcmax_q10, quantum_efficiency, dark_respiration
    cdef public const double[::1] intercept, slope, curvature, c4
    cdef public const double[::1] co2, pressure, temperature, boundary_conductance
    cdef public const double[::1] water_stress, frost_factor
    cdef public const double[:, ::1] par, capacity
    cdef public double[:, ::1] photosynthesis, light_limited, respiration, conductance, internal_co2
    cdef public double[::1] compensation_point
    # Work space by cohort: the rise in water conductance with A/cs, and the four Q10 responses.
    cdef double[::1] opening
    cdef double[:, ::1] log_q10, response
    cdef bint started

    def __init__(self, layout):
        super().__init__(layout)
        self.opening = np.zeros(layout.cohorts)
        # Of capacity, which is a parameter; Kc; 1/Ko; and 1/specificity (Collatz et al. 1991).
        self.log_q10 = np.tile(np.log([1.0, 2.1, 1 / 1.2, 1 / 0.57]), (layout.cohorts, 1))
        self.response = np.zeros((layout.cohorts, RESPONSES))


cdef class BallBerry(Coupled):
    cdef public const double[::1] humidity

    cdef int step(self, const Clock* now) except -1 nogil:
        cdef Py_ssize_t c
        for c in range(self.cohorts):
            self.opening[c] = self.slope[c] * self.humidity[self.patch_of_cohort[c]]
        return solve_leaves(self)


cdef class Medlyn(Coupled):
    cdef public const double[::1] deficit

    cdef int step(self, const Clock* now) except -1 nogil:
        cdef Py_ssize_t c
        cdef double deficit
        for c in range(self.cohorts):
            deficit = greater(1e-3 * self.deficit[self.patch_of_cohort[c]], LEAST_DEFICIT)
            self.opening[c] = 1.6 * (1.0 + self.slope[c] / sqrt(deficit))
        return solve_leaves(self)


cdef inline void respond_to_temperature(Coupled k, Py_ssize_t c) noexcept nogil:
    cdef double warmth = 0.1 * (k.temperature[k.patch_of_cohort[c]] - (FREEZING + 25.0))
    cdef double[RESPONSES] response
    cdef Py_ssize_t i
    for i in range(RESPONSES):
        response[i] = vector_exp(k.log_q10[c, i] * warmth)
    memcpy(&k.response[c, 0], response, sizeof(response))


cdef inline void rest(Coupled k, Py_ssize_t c, const Supply* path, double* dark) noexcept nogil:
    """In the dark, respired CO2 leaves through shut stomata."""
    cdef double[LEAVES] nothing, conductance, internal
    cdef double resistance = path.resistance + 1.0 / path.shut
    cdef Py_ssize_t i
    for i in range(LEAVES):
        nothing[i] = 0.0
        conductance[i] = STOMATAL_RATIO * path.shut
        internal[i] = path.air + resistance * dark[i]
    store_leaves(&k.photosynthesis[c, 0], nothing)
    store_leaves(&k.light_limited[c, 0], nothing)
    store_leaves(&k.conductance[c, 0], conductance)
    store_leaves(&k.internal_co2[c, 0], internal)


cdef inline void exchange(
    Coupled k, Py_ssize_t c, const Supply* path, const double* net, const double* dark
) noexcept nogil:
    """Eq. 6, and the CO2 that the net rate leaves inside."""
    cdef double[LEAVES] gross, conductance, internal
    cdef double surface, uptake_capacity
    cdef Py_ssize_t i
    for i in range(LEAVES):
        gross[i] = net[i] + dark[i]
        surface = path.air - path.resistance * net[i]
        uptake_capacity = path.shut * surface + path.opening * greater(net[i], 0.0)
        conductance[i] = STOMATAL_RATIO * uptake_capacity / surface
        internal[i] = surface - net[i] * surface / uptake_capacity
    store_leaves(&k.photosynthesis[c, 0], gross)
    store_leaves(&k.conductance[c, 0], conductance)
    store_leaves(&k.internal_co2[c, 0], internal)


cdef inline void photosynthesise(Coupled k, Py_ssize_t c) noexcept nogil:
    cdef Py_ssize_t i, p = k.patch_of_cohort[c], s = k.site_of_cohort[c]
    cdef double[LEAVES] most, dark, light, net
    cdef double vcmax = k.vcmax25[c] * k.frost_factor[c] * k.response[c, 0], michaelis
    cdef double compensation = (1e6 * 0.209 / (2.0 * 2600.0)) * k.response[c, 3]
    cdef Supply path = Supply(
        air=k.co2[s],
        resistance=BOUNDARY_RATIO / greater(k.boundary_conductance[p], LEAST_BOUNDARY_CONDUCTANCE),
        shut=k.intercept[c] * (1.0 / STOMATAL_RATIO),
        opening=k.water_stress[c] * k.opening[c] * (1.0 / STOMATAL_RATIO),
    )
    k.compensation_point[c] = compensation
    for i in range(LEAVES):
        most[i] = vcmax * k.capacity[c, i]
        dark[i] = k.dark_respiration[c] * most[i]
        light[i] = k.quantum_efficiency[c] * k.par[c, i]
    store_leaves(&k.respiration[c, 0], dark)

    if k.par[c, 0] + k.par[c, CANOPY_LAYERS] == 0.0:
        rest(k, c, &path, dark)
        return
    if k.c4[c]:
        for i in range(LEAVES):
            most[i] = lesser(
                c4_net_rate(&path, PEP_EFFICIENCY * most[i], dark[i]) + dark[i], most[i]
            )
    else:
        michaelis = (
            (30.0e6 / k.pressure[s]) * k.response[c, 1]
            * (1.0 + OXYGEN / 30000.0 * k.response[c, 2])
        )
        for i in range(LEAVES):
            light[i] = greater(
                c3_net_rate(&path, light[i], 2.0 * compensation, compensation, dark[i]) + dark[i],
                0.0,
            )
            most[i] = clip(
                c3_net_rate(&path, most[i], michaelis, compensation, dark[i]) + dark[i],
                0.0,
                0.5 * most[i],
            )
    if k.curvature[c] < 1.0:
        for i in range(LEAVES):
            net[i] = smooth_minimum(most[i], light[i], k.curvature[c]) - dark[i]
    else:
        for i in range(LEAVES):
            net[i] = lesser(most[i], light[i]) - dark[i]
    store_leaves(&k.light_limited[c, 0], light)
    exchange(k, c, &path, net, dark)


cdef simd_int solve_leaves(Coupled k) noexcept nogil:
    cdef Py_ssize_t c
    if not k.started:
        k.started = True
        for c in range(k.cohorts):
            k.log_q10[c, 0] = log(k.vcmax_q10[c])
    # In two passes, so that one cohort's exponentials need not wait for another's solution.
    for c in range(k.cohorts):
        respond_to_temperature(k, c)
    for c in range(k.cohorts):
        photosynthesise(k, c)
    return 0
