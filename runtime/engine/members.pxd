cimport cython
from ..core.native cimport *
from .records cimport *
from ..core.ints cimport Ints, zeros
from .store cimport Store

cdef class Member:
    cdef public object _workspace, _name
    cdef public Store _store
    cdef readonly i64 _number
    cdef i64 visit

@cython.final
cdef class Roll:
    cdef Store store
    cdef Ints numbers, words
    cdef i64 visit, last

    cdef flag _take(self, object item) except -1
