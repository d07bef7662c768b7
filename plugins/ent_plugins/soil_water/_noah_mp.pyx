from libc.math cimport fabs, pow

from ent.plugin.kernel cimport MOST_SOIL_LAYERS, Clock, Kernel
from ent.plugin.numerics cimport DAY, WATER_DENSITY, clip, greater, lesser, vector_exp
from ent_plugins.soil_water._richards cimport Column, Flow, is_stale, linearise, solve

cdef const double REFERENCE_CONDUCTIVITY = 2e-6  # m s-1, of silty clay loam (Schaake et al. 1996)
cdef const double LARGEST_CHANGE = 0.08  # of saturation in one sub-step
cdef const double MOST_SUBSTEPS = 200.0
cdef const double DEEPEST_TABLE = 100.0  # m

FLOW_TERMS = sizeof(Flow) // sizeof(double)


cdef class NoahMP(Kernel):
    cdef public const double[::1] infiltration_rate, slope, peat_sealing, groundwater_time
    cdef public const double[::1] specific_yield, organic, patch_area
    cdef public const double[::1] inflow, transpiration, evaporation
    cdef public const double[:, ::1] thickness, porosity, field_capacity, exponent, air_entry
    cdef public const double[:, ::1] saturated_conductivity, frozen, uptake_share
    cdef public double[:, ::1] water, saturation, per_pores, per_spacing
    cdef public double[:, :, ::1] flow
    cdef public double[::1] groundwater, surface_runoff, baseflow, water_table

    cdef int step(self, const Clock* now) except -1 nogil:
        return advance(self, now)


cdef inline int advance(NoahMP k, const Clock* now) noexcept nogil:
    cdef Py_ssize_t s, layer
    cdef Column soil
    cdef Flow* flow
    cdef double arriving, soaking, drained, overflow, stored
    soil.layers = k.soil_layers
    for s in range(k.sites):
        soil.per_pores, soil.per_spacing = &k.per_pores[s, 0], &k.per_spacing[s, 0]
        soil.exponent, soil.air_entry = &k.exponent[s, 0], &k.air_entry[s, 0]
        soil.saturated_conductivity = &k.saturated_conductivity[s, 0]
        soil.drainage = k.slope[s] * (1.0 - k.peat_sealing[s] * k.organic[s])
        for layer in range(soil.layers):
            soil.water[layer] = k.water[s, layer]
            soil.ice[layer] = k.water[s, layer] * k.frozen[s, layer]
        withdraw(k, s, now.dt, &soil)
        flow = <Flow*>&k.flow[s, 0, 0]
        if now.new_day or is_stale(&soil, flow):
            linearise(&soil, flow)
        arriving, soaking = k.inflow[s], 0.0
        if arriving > 0.0:
            soaking = arriving * infiltrating_share(k, s, now.dt, &soil, flow[0].mobility)
        drained, overflow = percolate(&soil, flow, soaking, now.dt)

        k.surface_runoff[s] = (arriving - soaking) + overflow * (1.0 / now.dt)
        stored = k.groundwater[s] + drained
        k.baseflow[s] = stored * (1.0 / (k.groundwater_time[s] + now.dt))
        k.groundwater[s] = stored - k.baseflow[s] * now.dt
        for layer in range(soil.layers):
            k.water[s, layer] = soil.water[layer]
            k.saturation[s, layer] = lesser(soil.water[layer] * soil.per_pores[layer], 1.0)
        if now.new_day:
            k.water_table[s] = water_table(k, s)
    return 0


cdef inline void withdraw(NoahMP k, Py_ssize_t s, double dt, Column* soil) noexcept nogil:
    """Evaporation and roots take liquid only. What a layer lacks comes from the top down."""
    cdef Py_ssize_t p, c, layer
    cdef double amount, owed = 0.0
    for p in range(k.first_patch[s], k.first_patch[s + 1]):
        soil.water[0] -= k.patch_area[p] * k.evaporation[p] * dt
        for c in range(k.first_cohort[p], k.first_cohort[p + 1]):
            amount = k.patch_area[p] * k.transpiration[c] * dt
            for layer in range(soil.layers):
                soil.water[layer] -= amount * k.uptake_share[c, layer]
    for layer in range(soil.layers):
        owed += greater(soil.ice[layer] - soil.water[layer], 0.0)
    if owed > 0.0:
        for layer in range(soil.layers):
            amount = lesser(owed, greater(soil.water[layer] - soil.ice[layer], 0.0))
            soil.water[layer] = greater(soil.water[layer], soil.ice[layer]) - amount
            owed -= amount


cdef inline double infiltrating_share(
    NoahMP k, Py_ssize_t s, double dt, const Column* soil, double mobility
) noexcept nogil:
    """Schaake et al. (1996), less the area that ice seals (Koren et al. 1999)."""
    cdef Py_ssize_t layer
    cdef double deficit = 0.0, all_ice = 0.0, arriving = k.inflow[s] * dt
    for layer in range(soil.layers):
        deficit += greater(1.0 / soil.per_pores[layer] - soil.water[layer], 0.0)
        all_ice += soil.ice[layer]
    cdef double saturated = soil.saturated_conductivity[0]
    cdef double rate = k.infiltration_rate[s] * saturated * (1.0 / (REFERENCE_CONDUCTIVITY * DAY))
    cdef double capacity = deficit * (1.0 - vector_exp(-rate * dt))
    cdef double share = capacity / (arriving + capacity), critical
    if all_ice > 10.0:
        critical = (3.0 * 150.0 * 0.412 / 0.468) * k.porosity[s, 0] / (
            k.field_capacity[s, 0] * all_ice
        )
        share *= 1.0 - vector_exp(-critical) * (1.0 + critical * (1.0 + 0.5 * critical))
    cdef double by_gravity = WATER_DENSITY * saturated * mobility * dt * pow(
        lesser(soil.water[0] * soil.per_pores[0], 1.0), 2.0 * soil.exponent[0] + 3.0
    )
    return clip(by_gravity / arriving, greater(share, 0.0), 1.0)


cdef inline (double, double) percolate(
    Column* soil, Flow* flow, double soaking, double dt
) noexcept nogil:
    """Return the water that drains from the bottom, and that overflows at the top."""
    cdef Py_ssize_t layer
    cdef double[MOST_SOIL_LAYERS] moved
    cdef double left = dt, span = dt, drained = 0.0, overflow = 0.0, change, entering
    cdef double shortest = dt * (1.0 / MOST_SUBSTEPS)
    cdef bint overfull
    while left > 0.0:
        if left < dt:
            linearise(soil, flow)
        span = lesser(2.0 * span, left)
        while True:
            change = solve(soil, flow, soaking, span, moved)
            if not (change > LARGEST_CHANGE and span > shortest):
                break
            span = greater(span * lesser(0.5, LARGEST_CHANGE / change), shortest)
        entering, overfull = soaking * span, False
        for layer in range(soil.layers):
            # No layer gives more than it has, and none draws from the aquifer.
            entering += soil.water[layer]
            moved[layer] = lesser(
                moved[layer] if layer + 1 < soil.layers else greater(moved[layer], 0.0), entering
            )
            soil.water[layer] = entering - moved[layer]
            overfull |= soil.water[layer] * soil.per_pores[layer] > 1.0
            entering = moved[layer]
        drained += entering
        if overfull:
            overflow += spill(soil, flow)
        left -= span
    return drained, overflow


cdef inline double spill(Column* soil, const Flow* flow) noexcept nogil:
    """Water beyond the pores sinks as far as ice lets it, and then backs up to the surface."""
    cdef Py_ssize_t layer
    cdef double excess = 0.0, pores
    for layer in range(soil.layers - 1):
        excess = flow[layer + 1].mobility * (
            greater(soil.water[layer] - 1.0 / soil.per_pores[layer], 0.0)
        )
        soil.water[layer] -= excess
        soil.water[layer + 1] += excess
    excess = 0.0
    for layer in range(soil.layers - 1, -1, -1):
        pores = 1.0 / soil.per_pores[layer]
        soil.water[layer] += excess
        excess = greater(soil.water[layer] - pores, 0.0)
        soil.water[layer] = lesser(soil.water[layer], pores)
    return excess


cdef double water_table(NoahMP k, Py_ssize_t s) noexcept nogil:
    """The depth whose hydrostatic profile lacks as much water as the column (Niu et al. 2005).

    Groundwater lifts a table that lies beneath the column.
    """
    cdef Py_ssize_t layer, last = k.soil_layers - 1
    cdef double deficit = 0.0, column = 0.0, entry = k.air_entry[s, last]
    cdef double power = 1.0 - 1.0 / k.exponent[s, last], height, wetness, change
    cdef int _iteration
    for layer in range(k.soil_layers):
        deficit += k.thickness[s, layer] * (1.0 - k.saturation[s, layer])
        column += k.thickness[s, layer]
    if deficit < 1e-9:
        return 0.0
    # Only the column's own pores count, however far below it the table lies.
    cdef double base, below, depth = lesser(3.0 * deficit + entry, column)
    for _iteration in range(30):
        height = 1.0 + depth / entry
        wetness = pow(height, power - 1.0)
        base = 1.0 + greater(depth - column, 0.0) / entry
        below = pow(base, power - 1.0)
        change = (
            lesser(depth, column) - entry * (height * wetness - base * below) / power - deficit
        ) / (below - wetness)
        depth -= change
        if fabs(change) < 1e-3 or depth > DEEPEST_TABLE:
            break
    cdef double lift = k.groundwater[s] / (WATER_DENSITY * k.specific_yield[s])
    return clip(depth - lift, lesser(depth, column), DEEPEST_TABLE)
