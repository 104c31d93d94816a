cimport cython
from .native cimport *

@cython.final
cdef class Domain:
    cdef readonly i64 low, high
    cdef u64 bits
    cdef tuple spans
    cdef Py_hash_t hashed

    cdef flag take(self, tuple intervals) except -1
    cdef flag has(self, i64 value) except -1
    cdef u64 word(self, i64 base) except? 0

cdef Domain from_word(i64 base, u64 word)
cdef Domain from_sorted(tuple intervals)
