cimport cython
from .native cimport *

@cython.final
cdef class Ints:
    cdef i64s data
    cdef i64 size, capacity

    cdef flag reserve(self, i64 capacity) except -1
    cdef flag resize(self, i64 size) except -1
    cdef flag push(self, i64 value) except -1
    cdef flag extend(self, i64s values, i64 count) except -1

cdef Ints zeros(i64 size)
