"""The engine's own compiled pieces: weighted sums, the budget check, and the call to NumPy."""

from libc.math cimport fabs

from ent.plugin.kernel cimport Clock, Kernel, Now
from ent.plugin.numerics cimport _bits

import numpy as np

cdef const double LEAK_PER_THROUGHPUT = 1e-9
# A day of additions to a large store rounds off about this share of it.
cdef const double ROUND_OFF_PER_STOCK = 1e-13


class Unsound(Exception):
    """A check failed. The argument is the ledger's entry that leaks, or -1 for a NaN."""


cdef bint all_finite(const double* values, Py_ssize_t count) noexcept nogil:
    cdef unsigned long long carried = 0
    cdef Py_ssize_t i
    # Only NaN and infinity have every exponent bit set, so only they carry into the sign bit.
    for i in range(count):
        carried |= (_bits(values[i]) & 0x7FF0000000000000ULL) + 0x0010000000000000ULL
    return carried >> 63 == 0


cdef class Sums:
    """Weighted sums of the arena's values. Sum i takes the terms starts[i] to starts[i + 1]."""

    def __init__(self, starts, sources, weights, targets=None):
        self.count = len(starts) - 1
        self.starts, self.sources, self.weights = starts, sources, weights
        if targets is not None:
            self.targets = targets

    def of(self, const double[::1] arena):
        """The sums as an array."""
        results = np.zeros(self.count)
        cdef double[::1] view = results
        if self.count:
            self.evaluate(&arena[0], &view[0])
        return results

    cdef void evaluate(self, const double* arena, double* results) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.count):
            results[i] = one_sum(self, arena, i)

    cdef void add(self, double* arena) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.count):
            arena[self.targets[i]] += one_sum(self, arena, i)


cdef inline double one_sum(Sums sums, const double* arena, Py_ssize_t i) noexcept nogil:
    cdef double total = 0.0
    cdef Py_ssize_t term
    for term in range(sums.starts[i], sums.starts[i + 1]):
        total += sums.weights[term] * arena[sums.sources[term]]
    return total


cdef inline double gross_sum(Sums sums, const double* arena, Py_ssize_t i) noexcept nogil:
    cdef double total = 0.0
    cdef Py_ssize_t term
    for term in range(sums.starts[i], sums.starts[i + 1]):
        total += fabs(sums.weights[term] * arena[sums.sources[term]])
    return total


cdef class Ledger:
    """One entry for each budget and site: does its stock change by what crosses its boundary?"""

    def __init__(self, Sums stores, Sums fluxes, negligible, arena):
        self.stores, self.fluxes, self.negligible = stores, fluxes, negligible
        self.stock = stores.of(arena)
        self.residual, self.throughput, self.net_inflow, self.last_residual = (
            np.zeros((4, stores.count))
        )

    cdef Py_ssize_t close(self, const double* arena, double step, double elapsed) noexcept nogil:
        """Book the time since the last call. Return the first entry that leaks, or -1."""
        cdef Py_ssize_t i
        cdef double stock, net, gross, residual, allowed
        for i in range(self.stores.count):
            stock = one_sum(self.stores, arena, i)
            net = one_sum(self.fluxes, arena, i) * step
            gross = gross_sum(self.fluxes, arena, i) * step
            residual = self.last_residual[i] = (stock - self.stock[i]) - net
            allowed = LEAK_PER_THROUGHPUT * gross + self.negligible[i] * elapsed
            if not fabs(residual) <= allowed:
                allowed += ROUND_OFF_PER_STOCK * gross_sum(self.stores, arena, i)
                if not fabs(residual) <= allowed or allowed - allowed != 0.0:
                    return i
            self.stock[i] = stock
            self.residual[i] += residual
            self.throughput[i] += gross
            self.net_inflow[i] += net
        return -1


cdef class Gather(Kernel):
    """Fills an array with sums: a total, a value from the start of the step, or a ``per=``."""

    cdef Sums sums
    cdef double[::1] arena, results

    def __init__(self, Sums sums, arena, results):
        self.sums, self.arena, self.results = sums, arena, results

    cdef int step(self, const Clock* now) except -1 nogil:
        if self.sums.count:
            self.sums.evaluate(&self.arena[0], &self.results[0])
        return 0


cdef class Accumulate(Kernel):
    """Adds sums to their targets in the arena."""

    cdef Sums sums
    cdef double[::1] arena

    def __init__(self, Sums sums, arena):
        self.sums, self.arena = sums, arena

    cdef int step(self, const Clock* now) except -1 nogil:
        self.sums.add(&self.arena[0])
        return 0


cdef class Multiply(Kernel):
    """Weights values, for a mean whose weights change in time."""

    cdef const double[:, ::1] values, weights
    cdef double[:, ::1] results

    def __init__(self, values, weights, results):
        self.values, self.weights, self.results = values, weights, results

    cdef int step(self, const Clock* now) except -1 nogil:
        cdef Py_ssize_t row, i
        cdef bint one_a_row = self.weights.shape[1] == 1
        for row in range(self.values.shape[0]):
            for i in range(self.values.shape[1]):
                self.results[row, i] = (
                    self.values[row, i] * self.weights[row, 0 if one_a_row else i]
                )
        return 0


cdef class Chain(Kernel):
    """Runs one kernel and then another, for a scheme that builds on a compiled one."""

    cdef Kernel first, second

    def __init__(self, Kernel first not None, Kernel second not None):
        self.first, self.second = first, second

    cdef int step(self, const Clock* now) except -1 nogil:
        self.first.step(now)
        return self.second.step(now)


def run_kernel(Kernel kernel not None, Now now not None):
    """Take a kernel's step from Python."""
    kernel.step(now.clock)


cdef class Trampoline(Kernel):
    """Calls a NumPy scheme from the compiled loop, and checks at once that it wrote no NaN."""

    cdef object function
    cdef const double[::1] arena
    cdef const Py_ssize_t[:, ::1] outputs

    def __init__(self, function, arena, outputs):
        self.function, self.arena, self.outputs = function, arena, outputs

    cdef int step(self, const Clock* now) except -1 nogil:
        cdef Py_ssize_t i
        with gil:
            self.function()
            for i in range(self.outputs.shape[0]):
                if not all_finite(&self.arena[0] + self.outputs[i, 0], self.outputs[i, 1]):
                    raise Unsound(-1)
        return 0
