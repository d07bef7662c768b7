"""Photosynthesis, stomata and diffusion, solved together for all of a cohort's leaves at once."""

from libc.math cimport log, sqrt

from ent.plugin.kernel cimport CANOPY_LAYERS, LEAVES, Clock, Kernel, store_leaves
from ent.plugin.numerics cimport FREEZING, greater, lesser, simd_int, vector_exp

import numpy as np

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


cdef class Coupled(Kernel):
    cdef public const double[::1] vcmax25, vcmax_q10, quantum_efficiency, dark_respiration
    cdef public const double[::1] intercept, slope, c4
    cdef public const double[::1] co2, pressure, temperature, boundary_conductance
    cdef public const double[::1] water_stress, frost_factor
    cdef public const double[:, ::1] par, capacity
    cdef public double[:, ::1] photosynthesis, light_limited, respiration, conductance, internal_co2
    cdef public double[::1] compensation_point
    # For each cohort: the rise in water conductance with A/cs, and the logarithm of its Q10.
    cdef double[::1] opening, log_q10
    cdef bint started

    def __init__(self, layout):
        super().__init__(layout)
        self.opening, self.log_q10 = np.zeros((2, layout.cohorts))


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


cdef simd_int solve_leaves(Coupled k) noexcept nogil:
    cdef Py_ssize_t c, p, s, i
    cdef Supply path
    cdef double warmth, vcmax, michaelis, compensation, efficiency, surface, stomata
    cdef double[4] response
    cdef double[LEAVES] most, dark, light, net, gross, conductance, internal
    if not k.started:
        k.started = True
        for c in range(k.cohorts):
            k.log_q10[c] = log(k.vcmax_q10[c])

    for c in range(k.cohorts):
        p, s = k.patch_of_cohort[c], k.site_of_cohort[c]
        # The Q10 responses of capacity, Kc, 1/Ko and 1/specificity (Collatz et al. 1991).
        warmth = 0.1 * (k.temperature[p] - (FREEZING + 25.0))
        response[0], response[1] = k.log_q10[c], log(2.1)
        response[2], response[3] = -log(1.2), -log(0.57)
        for i in range(4):
            response[i] = vector_exp(response[i] * warmth)
        vcmax = k.vcmax25[c] * k.frost_factor[c] * response[0]
        compensation = (1e6 * 0.209 / (2.0 * 2600.0)) * response[3]
        k.compensation_point[c] = compensation

        path.air = k.co2[s]
        path.resistance = BOUNDARY_RATIO / greater(
            k.boundary_conductance[p], LEAST_BOUNDARY_CONDUCTANCE
        )
        path.shut = k.intercept[c] * (1.0 / STOMATAL_RATIO)
        path.opening = k.water_stress[c] * k.opening[c] * (1.0 / STOMATAL_RATIO)
        efficiency = k.quantum_efficiency[c]
        for i in range(LEAVES):
            most[i] = vcmax * k.capacity[c, i]
            dark[i] = k.dark_respiration[c] * most[i]
            light[i] = efficiency * k.par[c, i]

        if k.par[c, 0] + k.par[c, CANOPY_LAYERS] == 0.0:
            for i in range(LEAVES):
                net[i] = -dark[i]
        elif k.c4[c]:
            for i in range(LEAVES):
                net[i] = lesser(
                    c4_net_rate(&path, PEP_EFFICIENCY * most[i], dark[i]),
                    lesser(most[i], light[i]) - dark[i],
                )
        else:
            michaelis = (
                30.0 * response[1] * (1.0 + OXYGEN / 30000.0 * response[2]) * (1e6 / k.pressure[s])
            )
            for i in range(LEAVES):
                light[i] = c3_net_rate(&path, light[i], 2.0 * compensation, compensation, dark[i])
                net[i] = lesser(
                    c3_net_rate(&path, most[i], michaelis, compensation, dark[i]),
                    lesser(light[i], 0.5 * most[i] - dark[i]),
                )
                net[i] = greater(net[i], -dark[i])
                light[i] = greater(light[i] + dark[i], 0.0)

        for i in range(LEAVES):
            gross[i] = net[i] + dark[i]
            surface = path.air - path.resistance * net[i]
            stomata = path.shut + greater(path.opening * net[i] / surface, 0.0)
            conductance[i] = STOMATAL_RATIO * stomata
            internal[i] = surface - net[i] / stomata
        store_leaves(&k.photosynthesis[c, 0], gross)
        store_leaves(&k.light_limited[c, 0], light)
        store_leaves(&k.respiration[c, 0], dark)
        store_leaves(&k.conductance[c, 0], conductance)
        store_leaves(&k.internal_co2[c, 0], internal)
    return 0
