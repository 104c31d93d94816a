cimport cython
from ..core.native cimport *
from ..graph.layered cimport *
from ..core.ints cimport Ints, zeros
from .table cimport Ending, Table

@cython.final
cdef class Extremes:
    cdef Table table
    cdef readonly list values
    cdef Ints ranks, accepting

    cdef void _forward(self, u64s present, i64 sources, i64 top, i32s here, i32s after) noexcept
