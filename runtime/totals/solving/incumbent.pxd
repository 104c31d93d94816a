cimport cython
from ...core.native cimport *
from ...core.ints cimport Ints, zeros
from ...graph.layered cimport *
from ..compact cimport Compact, effect_of
from ..inline cimport *
from ..windows cimport common_divisor

@cython.final
cdef class Incumbent:
    cdef Compact graph
    cdef f64s prices
    cdef Ints starts
    cdef f64 grain, rebates, spread, margin, rounding
    cdef f64 cost, bound, ceiling, threshold
    cdef f64 deadline, work, budget, next_look
    cdef flag stopped, any_will_do
    cdef Ints path, sums
    cdef f64 offered

    cdef flag start(self, f64s prices, Ints starts, f64 cutoff) except -1
    cdef f64s prices_of(self, i64 layer) noexcept
    cdef f64 _survey(self) except? -1
    cdef f64 _find_grain(self) noexcept
    cdef void _lower_ceiling(self, f64 ceiling) noexcept
    cdef flag offer(self, i64s path) except -1
    cdef flag breaks(self, i64 total) noexcept
    cdef flag proved(self) noexcept
    cdef flag finished(self) noexcept
    cdef f64 lower_bound(self) noexcept
    cdef flag spend(self, f64 work) except -1
