cimport cython
from ...core.native cimport *
from ...core.ints cimport Ints, zeros
from ..inline cimport *

@cython.final
cdef class Master:
    cdef i64 sides, size, count, pivots
    cdef Ints storage, columns, basis
    cdef f64s inverse, duals, direction, lower, upper

    cdef flag add(self, f64s excesses, f64 cost) except -1
    cdef f64 solve(self, f64 tolerance) noexcept
    cdef f64 share(self, i64 path) noexcept
    cdef flag confined(self) noexcept
    cdef f64 _cost(self, i64 column) noexcept
    cdef void _find_duals(self) noexcept
    cdef i64 _entering(self, f64 tolerance) noexcept
    cdef void _find_direction(self, i64 column) noexcept
    cdef flag _pivot(self, i64 column) noexcept
