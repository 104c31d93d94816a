cimport cython
from ..core.native cimport *
from ..core.ints cimport Ints, zeros
from .table cimport Ending, Table

@cython.final
cdef class CounterSets:
    cdef Table table
    cdef i64 least, unit, widest, size
    cdef Ints unions, groups, links

    cdef void _expand(self, u64s rows, i64 words, u64s expanded) noexcept
    cdef void _permit(self, u64s present, u64s permitted) noexcept
