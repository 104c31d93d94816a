cimport cython
from ..core.native cimport *
from .layered cimport *
from .minimise cimport arc_starts
from ..core.ints cimport Ints, zeros
from ..core.interner cimport Interner

@cython.final
cdef class _Side:
    cdef LayeredGraph graph
    cdef flag moves
    cdef Ints starts, first_joint, next_joint, labels, threads, heads

    cdef flag open(self, i64 node) except -1
    cdef flag add(self, i64 label, i64 target) except -1

cdef void _accept_sets(LayeredGraph result, LayeredGraph graph, Ints members, Ints first) noexcept
