cimport cython
from ...core.native cimport *
from ...core.ints cimport Ints, zeros
from ...graph.layered cimport *
from ..compact cimport Compact, are_parallel, effect_of
from ..inline cimport *
from ..boxes cimport Boxes
from .incumbent cimport Incumbent

@cython.final
cdef class CostsToGo:
    cdef Compact graph
    cdef Incumbent best
    cdef Boxes boxes
    cdef i64 tracked, room, reached
    cdef f64 offset, allowance
    cdef f64s values, tolls, multipliers
    cdef Ints storage, held, known, endings, trail

    cdef flag fill(self) except -1
    cdef void _set_tolls(self) noexcept
    cdef void _fill_plain(self) noexcept
    cdef flag _fill_box(self, i64 layer, i64 node) except -1
    cdef Ints arc_bounds(self)
    cdef i64 cell(self, i64 node, i64s sums, i64 effect) noexcept
    cdef i64 _best_arc(self, i64 layer, i64 node) noexcept
    cdef void follow(self, i64 column, i64 node, i64s sums, i64s path) noexcept
    cdef i64s ending(self, i64 column, i64 node, i64s sums, i64 cell) except NULL
    cdef flag _learn(self, i64 column, i64 node, i64s sums, i64 cell) except -1
