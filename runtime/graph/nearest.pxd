cimport cython
from ..core.native cimport *
from .minimise cimport arc_starts
from .layered cimport *
from .layered cimport LayeredGraph
from ..core.interner cimport Interner
from ..core.ints cimport Ints, zeros
from .unfold cimport Unfolder

cdef class Walker:
    cdef flag step(self, i64 layer, i64 node, i64 label, Ints found) except -1
    cdef flag accepts(self, i64 node) except -1

@cython.final
cdef class GraphWalker(Walker):
    cdef LayeredGraph graph
    cdef list starts

@cython.final
cdef class SpecWalker(Walker):
    cdef Unfolder unfolder
    cdef list tapes, values, allowed, saved, columns
    cdef Ints row

    cdef i64 _run(self, i64 layer, i64 node) except -1

@cython.final
cdef class NearestSearch:
    cdef list walkers, readers, kept, changed, columns, arcs
    cdef i64 layers, parts, room, first, last
    cdef double deadline
    cdef Ints older, pending, rows, found, accepted

    cdef flag _level(self, Ints expanded) except -1
    cdef flag _follow(self) except -1
    cdef flag _take(self, i64 layer, i64 node, i64 label) except -1
    cdef flag _arrive(self, i64 column, i64 node) except -1
    cdef flag _spend(self, i64 amount) except -1
    cdef LayeredGraph _graph(self)
