cimport cython
from ...core.native cimport *
from ...core.ints cimport Ints, zeros
from ...graph.layered cimport *
from ..compact cimport Compact, effect_of

@cython.final
cdef class Detours:
    cdef Compact graph
    cdef Ints witness, before, after

    cdef flag _find_prefixes(self) except -1
    cdef flag _find_suffixes(self) except -1
    cdef inline void _add(self, i64s sums, i64s known, i64 arc) noexcept
    cdef flag solves(self, i64 source, i64 arc, i64 column_start) noexcept

cdef inline i64 differs(i64 arc, i64 other) noexcept nogil:
    return arc - target_of(arc) != other - target_of(other)
