from ent.plugin.kernel cimport Clock, Kernel


cdef class Yibs(Kernel):
    cdef public const double[::1] spring_base, budburst_offset, budburst_scale, chill_rate
    cdef public const double[::1] growing_length, autumn_base, fall_threshold, fall_length
    cdef public const double[::1] long_day, short_day, dry_stress, moist_stress
    cdef public const double[::1] warm_site, smoothing, least_display
    cdef public const double[::1] evergreen, follows_soil, drought_deciduous, cold_when_warm
    cdef public const double[::1] latitude, day_length, normal_temperature
    cdef public const double[::1] air_temperature, soil_temperature, water_stress, crop_display
    cdef public double[::1] display, temperature, stress, stage, cold_display
    cdef public double[::1] growing_degree_days, falling_degree_days, chill_days
    cdef public double[::1] in_spring, soil_excess

    cdef int step(self, const Clock* now) except -1 nogil
