cimport cython
from ..core.native cimport *
from .sets cimport *
from ..core.ints cimport Ints, zeros
from .input cimport BARRED, COUNTED, FREE, UNKNOWN, PositionValues, Weights

@cython.final
cdef class Step:
    cdef Weights weights
    cdef PositionValues near, far
    cdef i64 words, stride, work
    cdef flag forward, by_pairs, gap, barred
    cdef Ints ranks, own, unions, windows, starts, ends

    cdef i64 prepare(self, i64 words, i64 widest) except -1
    cdef flag take(self, i64s sources, i64s targets) except -1
    cdef flag join_pairs(self, i64s sources, i64s targets) except -1
    cdef flag join_zones(self, Zippers sources, Zippers targets, i64 kind) except -1
    cdef flag rank_sources(self) except -1
    cdef void find_ends(self, i64 zone) noexcept
    cdef void outer_windows(self, flag lowest) noexcept
    cdef void inner_windows(self) noexcept
    cdef flag add_windows(self, Zippers targets, i64 kind, i64 zone) except -1
