cimport cython
from ..core.native cimport *
from ..core.domain cimport Domain
from .layered cimport *
from .layered cimport LayeredGraph
from ..core.ints cimport Ints, zeros

@cython.final
cdef class PathSums:
    cdef LayeredGraph graph
    cdef Ints weights, lows, words, offsets, sets

    cdef flag _lay_out(self, Domain allowed) except -1
    cdef u64s _set(self, i64 column, i64 node) noexcept
    cdef flag _forward(self, i64 layer) except -1
    cdef Domain _finish(self, Domain allowed)
    cdef tuple _backward(self, i64 layer)

cdef u64 _bits_from(u64s bits, i64 words, i64 first) noexcept
