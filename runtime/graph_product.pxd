cimport cython
from .native cimport *
from .graph cimport *
from .determinising cimport arc_starts
from .ints cimport Ints, zeros
from .interning cimport Interner

@cython.final
cdef class _Side:
    cdef LayeredGraph graph
    cdef flag moves
    cdef Ints starts, first_joint, next_joint, labels, threads, heads

    cdef flag open(self, i64 node) except -1
    cdef flag add(self, i64 label, i64 target) except -1
