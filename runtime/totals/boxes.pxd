cimport cython
from ..core.native cimport *
from ..core.ints cimport Ints, zeros
from ..graph.layered cimport *
from .compact cimport Compact, effect_of
from .inline cimport *

@cython.final
cdef class Boxes:
    cdef Compact graph
    cdef Ints tracked, offsets, blocks
    cdef i64s windows
    cdef i64 stride, packing, source_place, target_place
    cdef f64 size, work
    cdef i64 length, source_start, target_start, source_row, target_row, run

    cdef inline i64s _window(self, i64 node, i64 dimension) noexcept
    cdef inline i64 row_size(self, i64 node) noexcept
    cdef inline f64 _size_of(self, i64 node) noexcept
    cdef flag lay_out(self) except -1
    cdef i64 cell(self, i64 node, i64s sums, i64s gains) noexcept
    cdef flag overlap(self, i64 source, i64 target, i64s gains) except -1
    cdef flag _repeat(self, i64 count, i64 source_step, i64 target_step) except -1
