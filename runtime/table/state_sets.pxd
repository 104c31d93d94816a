cimport cython
from ..core.native cimport *
from ..graph.layered cimport *
from ..core.ints cimport Ints, zeros
from .table cimport Ending, Table

@cython.final
cdef class StateSets:
    cdef Table table
    cdef i64 words, letters, letter_words, chunks, row
    cdef Ints images, preimages, accepting
    cdef flag in_bytes

    cdef Ints _tabulated(self, flag backwards)
    cdef flag _accept(self, u64s last, Ending ending) except -1
    cdef flag _bytes(self, u64s letters, i64 count, Ending ending) except -1
    cdef flag _words(self, u64s letters, i64 count, Ending ending) except -1
    cdef flag _rows(self, u64s letters, i64 count, Ending ending) except -1
    cdef flag _arcs(self, u64s letters, i64 count, Ending ending) except -1
    cdef void _gather(self, u64s table, u64s states, u64s found) noexcept

cdef u64 _fold(u64 lanes) noexcept
cdef Ints _layers(i64 count, i64 words)
