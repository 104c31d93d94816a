cimport cython
from ..core.native cimport *
from ..engine.records cimport *
from ..core.domain cimport Domain
from ..graph.layered cimport LayeredGraph, label_of, source_of, target_of
from ..core.ints cimport Ints, zeros

@cython.final
cdef class GroupedGraph:
    cdef readonly i64 count, widest
    cdef readonly flag is_empty, deterministic
    cdef Ints layers, groups, classes, state

    cdef flag add_nodes(self, i64s numbers, i64 width) except -1
    cdef flag add_groups(self, Layers layer, i64s arcs, i64 count, i64s sources, i64s targets, Ints slots) except -1
    cdef flag add_classes(self, Layers layer, object classes) except -1
