cimport cython
from ..core.native cimport *
from ..core.domain cimport Domain, from_sorted
from ..core.sequence cimport Domains, packed
from ..core.ints cimport Ints, zeros

# What a step does. Less FREE, the first two are what it adds to the count.
cdef enum:
    UNKNOWN = 0
    FREE = 1
    COUNTED = 2
    BARRED = 3

@cython.final
cdef class Weights:
    cdef readonly i64 kinds, zones
    cdef readonly flag independent
    cdef object weigh, weigh_first
    cdef Ints starts, kind_at, zone_ends, cell_words, firsts
    cdef u8s cells

    cdef i64 segment(self, i64 value) noexcept
    cdef u8 learn(self, i64 cell, i64 a, i64 b) except 0
    cdef i64 first(self, i64 kind, i64 value) except -1

@cython.final
cdef class PositionValues:
    cdef Ints values, kinds, sets

@cython.final
cdef class Sequence:
    cdef Weights weights
    cdef Domains given
    cdef i64 length, base, stride, total, widest
    cdef Ints words, kept_words, bit_kinds, runs, first_run
    cdef list kept_items

    cdef flag take_words(self, Ints words, i64 base, i64 stride) except -1
    cdef flag take_items(self, list items) except -1
    cdef flag measure(self) except -1
    cdef i64 load(self, i64 position, PositionValues layer) noexcept
    cdef flag keep(self, i64 position, i64s values, i64 count, flag whole) except -1
    cdef Domains kept(self)

cdef Sequence of_words(Weights weights, Ints words, i64 base)
cdef Sequence of_domains(Weights weights, Domains domains)
cdef Domain domain_of(i64s values, i64 count)
