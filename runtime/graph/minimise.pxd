cimport cython
from ..core.native cimport *
from .layered cimport *
from ..core.ints cimport Ints, zeros
from ..core.interner cimport Interner

cdef Ints arc_starts(LayeredGraph graph, i64 layer)
cdef i64 sort_distinct(i64s items, i64 count) noexcept
cdef i64 _chain(Interner links, i64s link, i64s items, i64 count) except -1

@cython.final
cdef class _Leaving:
    cdef LayeredGraph graph
    cdef Ints starts, labels, threads, heads, bits, touched

    cdef flag enter(self, i64 layer) except -1
    cdef flag open(self, i64s pair, i64s end) except -1
    cdef flag take_targets(self, i64 label, Ints found) except -1
