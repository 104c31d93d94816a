cimport cython
from ..core.native cimport *
from ..core.ints cimport Ints, zeros
from ..graph.layered cimport *
from .endings cimport Endings
from .outcomes cimport *
from .table cimport LayerTable

@cython.final
cdef class Extremes:
    cdef LayerTable table
    cdef i64 counter, work
    cdef Ints values, ranks, offsets

    cdef list _bands(self, Endings endings)
    cdef void _forward(self, i64 layer, u64s letters, Band band) noexcept
    cdef void _backward(self, i64 layer, u64s letters, Band band, i32s later, i32s now) noexcept

@cython.final
cdef class Band:
    cdef i64 ending, bottom, top
    cdef Ints stored, kept, met
