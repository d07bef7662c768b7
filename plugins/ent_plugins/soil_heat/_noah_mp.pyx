from libc.math cimport exp, fabs, isnan, log, log10, pow

from ent.plugin.kernel cimport MOST_SOIL_LAYERS, Clock, Kernel
from ent.plugin.numerics cimport FREEZING, FUSION, GRAVITY, WATER_DENSITY, clip, greater, lesser
from ent_plugins.soil_heat._contact cimport Contact, flux_from_air, plain_snow_resistance

cdef const double WATER_CAPACITY = 4188.0  # J kg-1 K-1
cdef const double ICE_CAPACITY = 2094.0
cdef const double ICE_OVER_WATER = 3.8596  # their conductivities, 2.2 and 0.57 W m-1 K-1
cdef const double SLIGHTEST_FROST = 1e-5  # K; suction holds all water liquid to about this
cdef const int MOST_ITERATIONS = 30
cdef const double STALE = 0.03  # the change in a layer's water or ice that renews its properties


# A layer's row of the implicit system, eliminated from the bottom up. Fluxes move the enthalpy, so
# energy is kept however old the row is.
cdef struct Row:
    double water, frozen, dt  # for which it holds
    double storage            # W m-2 K-1, its heat capacity over the step
    double loss               # W m-2 K-1, to all that lies below
    double share              # of the next layer's heat that counts against that loss
    double response           # K m2 W-1


ROW_TERMS = sizeof(Row) // sizeof(double)


cdef class NoahMP(Kernel):
    cdef public const double[::1] steady_depth, heat_in, ground_temperature, air_temperature
    cdef public const double[::1] normal_temperature, snow_depth, patch_area
    cdef public const double[:, ::1] thickness, porosity, exponent, air_entry, topsoil_share, water
    cdef public double[:, ::1] temperature, frozen, enthalpy, conductivity
    cdef public double[:, :, ::1] rows
    cdef public double[:, ::1] last_water, last_temperature
    cdef public double[:, ::1] dry_conductivity, wet_conductivity, dry_capacity
    cdef public double[::1] topsoil_temperature, contact_temperature, contact_resistance
    cdef public double[::1] carried, from_below, imposed

    cdef int step(self, const Clock* now) except -1 nogil:
        cdef Py_ssize_t s
        cdef double[MOST_SOIL_LAYERS] ice, held
        cdef Row* rows
        for s in range(self.sites):
            rows = <Row*>&self.rows[s, 0, 0]
            take_in_changes(self, s, 1.0 / now.dt, ice)
            if now.new_day or is_stale(self, s, rows, now.dt):
                describe_layers(self, s, rows, now.dt)
            gather_heat(self, s, rows, held)
            conduct(self, s, rows, held, heat_from_above(self, s, rows, held[0]), now.dt)
            settle(self, s, ice)
            gather_heat(self, s, rows, held)
            self.contact_temperature[s] = held[0] * rows[0].response
        return 0


cdef inline double heat_capacity(double dry, double water, double ice) noexcept nogil:
    return dry + WATER_CAPACITY * water - (WATER_CAPACITY - ICE_CAPACITY) * ice


cdef inline double unfrozen_water(
    NoahMP k, Py_ssize_t s, Py_ssize_t layer, double frost
) noexcept nogil:
    """The most liquid, kg m-2, at ``frost`` kelvin below freezing (Niu & Yang 2006)."""
    cdef double suction = FUSION * frost / (GRAVITY * (FREEZING - frost))
    return WATER_DENSITY * k.thickness[s, layer] * k.porosity[s, layer] * exp(
        log(k.air_entry[s, layer] / suction) / k.exponent[s, layer]
    )


cdef inline void take_in_changes(
    NoahMP k, Py_ssize_t s, double per_step, double* ice
) noexcept nogil:
    """Book the heat of the water that has moved, and of a temperature that the user has set."""
    cdef Py_ssize_t layer
    cdef double water, warmth, old_ice, capacity, gain, carried = 0.0, imposed = 0.0
    for layer in range(k.soil_layers):
        water, warmth = k.water[s, layer], k.temperature[s, layer] - FREEZING
        if k.temperature[s, layer] == k.last_temperature[s, layer]:
            old_ice = k.frozen[s, layer] * k.last_water[s, layer]
            ice[layer] = lesser(old_ice, water)
            gain = warmth * heat_capacity(
                0.0, water - k.last_water[s, layer], ice[layer] - old_ice
            ) - FUSION * (ice[layer] - old_ice)
            carried += gain
        else:
            ice[layer] = 0.0
            if warmth < -SLIGHTEST_FROST:
                ice[layer] = greater(water - unfrozen_water(k, s, layer, -warmth), 0.0)
                k.frozen[s, layer] = ice[layer] / greater(water, 1e-30)
            capacity = heat_capacity(k.dry_capacity[s, layer], water, ice[layer])
            gain = capacity * warmth - FUSION * ice[layer] - k.enthalpy[s, layer]
            imposed += gain
        k.enthalpy[s, layer] += gain
        k.last_water[s, layer] = water
    k.carried[s], k.imposed[s] = carried * per_step, imposed * per_step


cdef inline bint is_stale(NoahMP k, Py_ssize_t s, const Row* rows, double dt) noexcept nogil:
    cdef Py_ssize_t layer
    cdef bint stale = rows[0].dt != dt
    for layer in range(k.soil_layers):
        stale |= fabs(k.water[s, layer] - rows[layer].water) > STALE * rows[layer].water
        stale |= fabs(k.frozen[s, layer] - rows[layer].frozen) > STALE
    return stale


cdef inline double conductivity_of(NoahMP k, Py_ssize_t s, Py_ssize_t layer) noexcept nogil:
    """From dry to saturated by the Kersten number."""
    cdef double frozen = k.frozen[s, layer], porosity = k.porosity[s, layer]
    cdef double dry = k.dry_conductivity[s, layer], wet = k.wet_conductivity[s, layer]
    cdef double saturation = k.water[s, layer] / (WATER_DENSITY * k.thickness[s, layer] * porosity)
    cdef double kersten = 1.0 + log10(greater(saturation, 0.1))
    if frozen > 0.0:
        kersten += frozen * (saturation - kersten)
        wet *= pow(ICE_OVER_WATER, frozen * porosity)
    return dry + kersten * (wet - dry)


cdef void describe_layers(NoahMP k, Py_ssize_t s, Row* rows, double dt) noexcept nogil:
    cdef Py_ssize_t layer, last = k.soil_layers - 1
    cdef double half, depth = 0.0, response = 0.0
    cdef Row* row
    for layer in range(last + 1):
        depth += k.thickness[s, layer]
        k.conductivity[s, layer] = conductivity_of(k, s, layer)
    cdef double below = greater(k.steady_depth[s] - depth, 1.0) / k.conductivity[s, last]
    for layer in range(last, -1, -1):
        row = rows + layer
        row.water, row.frozen, row.dt = k.water[s, layer], k.frozen[s, layer], dt
        row.storage = heat_capacity(
            k.dry_capacity[s, layer], row.water, row.frozen * row.water
        ) / dt
        half = 0.5 * k.thickness[s, layer] / k.conductivity[s, layer]
        row.loss = 1.0 / (half + below)
        row.share = row.loss * response
        response = row.response = 1.0 / (row.storage + row.loss)
        below = half + response
    k.contact_resistance[s] = below


cdef inline void gather_heat(NoahMP k, Py_ssize_t s, const Row* rows, double* held) noexcept nogil:
    """A layer will end the step at (``held`` + the flux into its top) times its response."""
    cdef Py_ssize_t layer, last = k.soil_layers - 1
    cdef double back = rows[last].loss * k.normal_temperature[s]
    for layer in range(last, 0, -1):
        held[layer] = rows[layer].storage * k.temperature[s, layer] + back
        back = rows[layer - 1].share * held[layer]
    held[0] = rows[0].storage * k.temperature[s, 0] + back


cdef inline double heat_from_above(
    NoahMP k, Py_ssize_t s, const Row* rows, double held
) noexcept nogil:
    """What the snow scheme passes on, or else conduction from the surface or the air."""
    if not isnan(k.heat_in[s]):
        return k.heat_in[s]
    cdef Py_ssize_t p
    cdef double surface = 0.0
    cdef Contact soil = Contact(
        held * rows[0].response, k.contact_resistance[s] + plain_snow_resistance(k.snow_depth[s])
    )
    for p in range(k.first_patch[s], k.first_patch[s + 1]):
        surface += k.patch_area[p] * k.ground_temperature[p]
    if not isnan(surface):
        return (surface - soil.temperature) / soil.resistance
    surface = k.air_temperature[s]
    return flux_from_air(lesser(surface, FREEZING) if k.snow_depth[s] > 0.0 else surface, soil)


cdef inline void conduct(
    NoahMP k, Py_ssize_t s, const Row* rows, const double* held, double flux, double dt
) noexcept nogil:
    cdef Py_ssize_t layer, last = k.soil_layers - 1
    cdef double beneath, leaving
    for layer in range(last + 1):
        beneath = k.normal_temperature[s]
        if layer < last:
            beneath = held[layer + 1] * rows[layer + 1].response
        leaving = rows[layer].loss * ((held[layer] + flux) * rows[layer].response - beneath)
        k.enthalpy[s, layer] += (flux - leaving) * dt
        flux = leaving
    k.from_below[s] = -flux


cdef double equilibrium_ice(NoahMP k, Py_ssize_t s, Py_ssize_t layer, double ice) noexcept nogil:
    """The ice that agrees with a negative enthalpy, by Newton's method on log(frost).

    It starts from the last temperature, and so usually needs one pass.
    """
    cdef double water = k.water[s, layer], cold = -k.enthalpy[s, layer]
    cdef double per_exponent = 1.0 / k.exponent[s, layer]
    cdef double frost = clip(FREEZING - k.temperature[s, layer], 1e-3, 150.0)
    cdef double liquid, sensible, change
    cdef int _iteration
    for _iteration in range(MOST_ITERATIONS):
        liquid = unfrozen_water(k, s, layer, frost)
        sensible = frost * heat_capacity(k.dry_capacity[s, layer], water, ice)
        change = (cold - sensible - FUSION * (water - liquid)) / (
            sensible + FUSION * liquid * per_exponent
        )
        ice = clip(water - liquid * (1.0 - change * per_exponent), 0.0, water)
        if fabs(change) < 0.1:
            break
        frost = lesser(frost * exp(clip(change, -1.5, 1.5)), 200.0)
    return lesser(ice, cold * (1.0 / FUSION))


cdef inline void settle(NoahMP k, Py_ssize_t s, const double* old_ice) noexcept nogil:
    """Temperature and ice from enthalpy."""
    cdef Py_ssize_t layer
    cdef double water, ice, temperature, topsoil = 0.0
    for layer in range(k.soil_layers):
        water, ice = k.water[s, layer], 0.0
        k.frozen[s, layer] = 0.0
        if k.enthalpy[s, layer] < 0.0 and water > 0.0:
            ice = equilibrium_ice(k, s, layer, old_ice[layer])
            k.frozen[s, layer] = ice / water
        temperature = FREEZING + (k.enthalpy[s, layer] + FUSION * ice) / heat_capacity(
            k.dry_capacity[s, layer], water, ice
        )
        k.temperature[s, layer] = k.last_temperature[s, layer] = temperature
        topsoil += k.topsoil_share[s, layer] * temperature
    k.topsoil_temperature[s] = topsoil
