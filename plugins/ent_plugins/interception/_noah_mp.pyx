from libc.math cimport pow

from ent.plugin.kernel cimport Clock, Kernel
from ent.plugin.numerics cimport greater, lesser, vector_exp
from ent_plugins.snow._fresh cimport fresh_snow_density

cdef const double COVER_PER_AREA = 0.52  # the vegetated fraction is 1 - exp(-0.52 area)
cdef const double UNLOADING_ONSET = 270.15  # K
cdef const double FASTEST_DRYING = 2e-4  # kg m-2 s-1, or 500 W m-2


cdef inline double covered(double area) noexcept nogil:
    return 1.0 - vector_exp(-COVER_PER_AREA * area)


cdef inline double with_rain(
    double held, double most, double rain, double area, double dt
) noexcept nogil:
    """What could evaporate in this step waits on the canopy, and drips in the next if it has not.

    Otherwise no more than one canopy-full could evaporate in a step, however long.
    """
    held = lesser(held, most)
    if rain == 0.0 or most == 0.0:
        return held
    return lesser(held + covered(area) * rain * dt, most + FASTEST_DRYING * dt)


cdef inline double with_snow(double held, double most, double fall, double area) noexcept nogil:
    if fall == 0.0 or held >= most:
        return lesser(held, most)
    return held + lesser(fall * covered(area), (most - held) * (1.0 - vector_exp(-fall / most)))


cdef class NoahMP(Kernel):
    cdef public const double[::1] capacity, snow_capacity, unloading_warmth, unloading_wind
    cdef public const double[::1] rainfall, snowfall, temperature, wind
    cdef public const double[::1] leaf_area, stem_area, patch_area
    cdef public double[::1] water, snow, wet_fraction, rain_through, snow_through

    cdef int step(self, const Clock* now) except -1 nogil:
        cdef Py_ssize_t s, p
        cdef double rain, snow, rain_through, snow_through, area, weight
        cdef double ice, liquid, held, most, fullness, unloading
        for s in range(self.sites):
            rain = rain_through = self.rainfall[s]
            snow = snow_through = self.snowfall[s]
            for p in range(self.first_patch[s], self.first_patch[s + 1]):
                if rain + snow + self.water[p] == 0.0:
                    self.wet_fraction[p] = self.snow[p] = 0.0
                    continue
                area = self.leaf_area[p] + self.stem_area[p]
                weight = self.patch_area[p] / now.dt
                ice = lesser(self.snow[p], self.water[p])
                held = self.water[p] - ice
                most = self.capacity[s] * area
                liquid = with_rain(held, most, rain, area, now.dt)
                rain_through -= weight * (liquid - held)
                fullness = liquid / most if liquid > 0.0 else 0.0
                if snow + ice > 0.0:
                    most = self.snow_capacity[s] * area * (
                        0.27 + 46.0 / fresh_snow_density(self.temperature[s])
                    )
                    unloading = self.wind[s] / self.unloading_wind[s] + (
                        greater(self.temperature[s] - UNLOADING_ONSET, 0.0)
                        / self.unloading_warmth[s]
                    )
                    held = ice
                    ice = with_snow(
                        held * vector_exp(-unloading * now.dt), most, snow * now.dt, area
                    )
                    snow_through -= weight * (ice - held)
                    if ice > 0.0:
                        fullness = greater(fullness, ice / most)
                self.water[p], self.snow[p] = liquid + ice, ice
                self.wet_fraction[p] = pow(fullness, 2.0 / 3.0) if fullness < 1.0 else 1.0
            self.rain_through[s] = greater(rain_through, 0.0)
            self.snow_through[s] = greater(snow_through, 0.0)
        return 0
