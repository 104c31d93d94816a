cimport cython
from .native cimport *
from .ints cimport Ints, zeros

cdef inline u64 hash_words(i64s words, i64 count) noexcept nogil:
    cdef u64 mixed = 0
    cdef i64 k
    for k in range(count):
        mixed = (mixed ^ <u64>words[k]) * 0x9E3779B97F4A7C15ULL
        mixed ^= mixed >> 32
    return mixed

@cython.final
cdef class Interner:
    cdef i64 width, count
    cdef Ints rows, slots

    cdef flag clear(self, i64 width) except -1
    cdef i64 number(self, i64s row) except -1
    cdef flag _grow(self) except -1
