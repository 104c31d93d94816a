cimport cython
from ..core.native cimport *
from ..core.ints cimport Ints, zeros
from .endings cimport Endings
from .table cimport LayerTable

@cython.final
cdef class Links:
    cdef i64 sources, targets, letters, size, widest
    cdef Ints unions, groups, links

    cdef void expand(self, u64s rows, i64 words, u64s expanded) noexcept
    cdef void contract(self, u64s needed, i64 words, u64s rows) noexcept
    cdef void push(self, i64 group, u64s upper, u64s permitted, u64s after) noexcept
    cdef void pull(self, i64 group, u64s upper, u64s after, Columns columns) noexcept

@cython.final
cdef class CounterSets:
    cdef LayerTable table
    cdef list kinds
    cdef i64 counter, base, unit, size, most_links
    cdef Ints reach

    cdef flag _accept(self, Columns columns, Endings endings) except -1
    cdef flag _step(self, Columns columns, i64 layer, u64s present, flag forward) except -1

@cython.final
cdef class Columns:
    cdef Ints layout, stored, scratch
    cdef i64s lowest, words, offset
    cdef u64s before, needed, permitted, joining

    cdef u64s rows(self, i64 column) noexcept
