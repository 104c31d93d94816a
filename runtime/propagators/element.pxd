cimport cython
from ..core.native cimport *
from ..engine.records cimport *
from ..engine.engine cimport Engine, Propagator
from ..core.ints cimport Ints, zeros

@cython.final
cdef class Element(Propagator):
    cdef i64 index, value
    cdef Ints entries, ranks, seen, pairs, kept

@cython.final
cdef class Channel(Propagator):
    cdef Ints variables
    cdef i64 count

cdef flag append_value(Ints pairs, i64 value) except -1
