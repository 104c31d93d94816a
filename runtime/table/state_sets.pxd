cimport cython
from ..core.native cimport *
from ..core.ints cimport Ints, zeros
from ..graph.layered cimport *
from .endings cimport Endings
from .table cimport LayerTable

# The fields of a kind's byte tables.
cdef enum:
    IMAGES, PREIMAGES, GATHERED, FIELDS

@cython.final
cdef class StateSets:
    cdef LayerTable table
    cdef i64 words, gathered_words
    cdef Ints tables, places, accepting
    cdef flag in_bytes

    cdef i64 _tabulate(self, i64 kind, flag backwards) except -1
    cdef flag _accept(self, u64s last, Endings endings) except -1
    cdef flag _bytes(self, u64s letters, Endings endings) except -1
    cdef flag _words(self, u64s letters, Endings endings) except -1
    cdef flag _rows(self, u64s letters, Endings endings) except -1
    cdef u64s _under_all_letters(self, i64 kind, i64 field, u64s states, u64s scratch) noexcept
    cdef i64 _follow_arcs(self, i64 kind, u64s present, u64s here, u64s after) noexcept
    cdef void _retrace_arcs(self, i64 kind, u64s present, u64s here, u64s after, u64s kept) noexcept

cdef void _unite(u64s images, u64 present, i64 words, u64s after) noexcept
cdef u64 _meet(u64s preimages, u64 present, i64 words, u64s here, u64s living) noexcept
cdef void _gather(u64s table, u64s states, i64 chunks, i64 row, u64s found) noexcept
cdef u64 _fold(u64 lanes) noexcept
