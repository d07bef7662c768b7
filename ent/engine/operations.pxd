cdef class Sums:
    cdef readonly Py_ssize_t count
    cdef const Py_ssize_t[::1] starts, sources, targets
    cdef const double[::1] weights

    cdef void evaluate(self, const double* arena, double* results) noexcept nogil
    cdef void add(self, double* arena) noexcept nogil


cdef class Ledger:
    cdef Sums stores, fluxes
    cdef const double[::1] negligible
    cdef readonly double[::1] stock, residual, throughput, net_inflow, last_residual

    cdef Py_ssize_t close(self, const double* arena, double step, double elapsed) noexcept nogil


cdef bint all_finite(const double* values, Py_ssize_t count) noexcept nogil
