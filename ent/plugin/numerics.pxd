"""Constants and small functions for kernels. All are inline."""

from libc.math cimport exp


cdef extern from *:
    """
    #include <stdint.h>
    #include <string.h>

    /* Compiles a function once an instruction set, and picks one when the module loads. */
    #if defined(__GNUC__) && !defined(__clang__) && defined(__x86_64__) && defined(__GLIBC__)
    #define ENT_SIMD __attribute__((target_clones("avx512f", "avx2", "default"), flatten))
    #else
    #define ENT_SIMD
    #endif

    static inline uint64_t ent_bits(double x) { uint64_t b; memcpy(&b, &x, 8); return b; }
    static inline double ent_double(uint64_t b) { double x; memcpy(&x, &b, 8); return x; }

    #define ENT_FREEZING 273.15
    #define ENT_DAY 86400.0
    #define ENT_GAS_CONSTANT 8.314462618
    #define ENT_STEFAN_BOLTZMANN 5.670374419e-8
    #define ENT_GRAVITY 9.80616
    #define ENT_VON_KARMAN 0.4
    #define ENT_AIR_HEAT_CAPACITY 1004.64
    #define ENT_VAPORISATION 2.5104e6
    #define ENT_FUSION 0.3336e6
    #define ENT_WATER_DENSITY 1000.0
    #define ENT_CARBON_PER_MICROMOLE 12.011e-9
    """
    # The return type of a function whose loops should use the widest vectors that the CPU has.
    ctypedef int simd_int "ENT_SIMD int"

    unsigned long long _bits "ent_bits" (double x) noexcept nogil
    double _double "ent_double" (unsigned long long bits) noexcept nogil

    # CODATA 2018, and for air and water the values of Noah-MP (Niu et al. 2011).
    const double FREEZING "ENT_FREEZING"                          # K
    const double DAY "ENT_DAY"                                    # s
    const double GAS_CONSTANT "ENT_GAS_CONSTANT"                  # J mol-1 K-1
    const double STEFAN_BOLTZMANN "ENT_STEFAN_BOLTZMANN"          # W m-2 K-4
    const double GRAVITY "ENT_GRAVITY"                            # m s-2
    const double VON_KARMAN "ENT_VON_KARMAN"
    const double AIR_HEAT_CAPACITY "ENT_AIR_HEAT_CAPACITY"        # J kg-1 K-1
    const double VAPORISATION "ENT_VAPORISATION"                  # J kg-1
    const double FUSION "ENT_FUSION"                              # J kg-1
    const double WATER_DENSITY "ENT_WATER_DENSITY"                # kg m-3
    const double CARBON_PER_MICROMOLE "ENT_CARBON_PER_MICROMOLE"  # kg


cdef inline double lesser(double a, double b) noexcept nogil:
    """The minimum, in one instruction. A NaN in ``a`` passes through."""
    return b if b < a else a


cdef inline double greater(double a, double b) noexcept nogil:
    """The maximum, in one instruction. A NaN in ``a`` passes through."""
    return b if b > a else a


cdef inline double clip(double x, double low, double high) noexcept nogil:
    return lesser(greater(x, low), high)


cdef inline double unit_clip(double x) noexcept nogil:
    return clip(x, 0.0, 1.0)


cdef inline double vector_exp(double x) noexcept nogil:
    """exp(x) to 1e-14, saturating beyond |x| = 700. Outside vector loops, libc's is faster."""
    x = clip(x, -700.0, 700.0)
    # Adding 1.5 * 2**52 rounds x / ln 2 to an integer k, and leaves k in the low bits.
    cdef double shifted = x * 1.4426950408889634 + 6755399441055744.0
    cdef double k = shifted - 6755399441055744.0
    cdef double r = (x - k * 0.6931471803691238) - k * 1.9082149292705877e-10
    cdef double r2 = r * r
    cdef double r4 = r2 * r2
    # The Taylor series to r**11, in pairs that do not wait for each other.
    cdef double low = (1.0 + r) + r2 * (1.0 / 2.0 + r * (1.0 / 6.0))
    cdef double middle = (
        (1.0 / 24.0 + r * (1.0 / 120.0)) + r2 * (1.0 / 720.0 + r * (1.0 / 5040.0))
    )
    cdef double high = (
        (1.0 / 40320.0 + r * (1.0 / 362880.0)) + r2 * (1.0 / 3628800.0 + r * (1.0 / 39916800.0))
    )
    return ((low + r4 * middle) + (r4 * r4) * high) * _double((_bits(shifted) + 1023) << 52)


cdef inline double saturation_vapor_pressure(double temperature) noexcept nogil:
    """Over water, in Pa from K (Bolton 1980)."""
    cdef double celsius = temperature - FREEZING
    return 611.2 * exp(17.67 * celsius / (celsius + 243.5))


cdef inline double saturation_slope(double temperature, double saturation) noexcept nogil:
    """The derivative of that curve, Pa K-1, given its value."""
    cdef double shifted = temperature - FREEZING + 243.5
    return saturation * (17.67 * 243.5) / (shifted * shifted)


cdef inline void solve_tridiagonal(
    Py_ssize_t n, const double* lower, double* diagonal, const double* upper, double* right
) noexcept nogil:
    """The Thomas algorithm. The solution replaces ``right``, and ``diagonal`` is spoilt."""
    cdef Py_ssize_t i
    cdef double factor
    diagonal[0] = 1.0 / diagonal[0]
    for i in range(1, n):
        factor = lower[i] * diagonal[i - 1]
        diagonal[i] = 1.0 / (diagonal[i] - factor * upper[i - 1])
        right[i] -= factor * right[i - 1]
    right[n - 1] *= diagonal[n - 1]
    for i in range(n - 2, -1, -1):
        right[i] = (right[i] - upper[i] * right[i + 1]) * diagonal[i]
