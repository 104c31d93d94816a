cimport cython
from ..core.native cimport *
from ..core.ints cimport Ints, zeros
from ..core.interner cimport Interner, hash_words
from ..graph.layered cimport *
from ..graph.minimise cimport sort_distinct
from .graph cimport TotalsGraph

@cython.final
cdef class Compact:
    cdef i64 layers, nodes, totals, labels, rows, fan
    cdef flag empty
    cdef Ints first_node, first_out, first_label, arcs
    cdef Ints gains, lows, highs, origins, steps, windows

    cdef flag _load(self, TotalsGraph problem) except -1
    cdef i64 labels_in(self, i64 layer) noexcept
    cdef Ints marked_labels(self, Ints useful)
    cdef list listed(self, Ints marks)
    cdef Compact without(self, Ints dropped)
    cdef flag set_gains(self, Ints gains, i64 totals) except -1
    cdef Ints used_effects(self)
    cdef flag merge(self) except -1
    cdef flag _merge_column(self, i64 column, i64s twins, i64s counts, Interner seen) except -1
    cdef flag _keep_reached(self, i64s counts) except -1

cdef inline i64 effect_of(i64 arc) noexcept nogil:
    return arc >> 41

cdef inline flag are_parallel(i64 arc, i64 other) noexcept nogil:
    # Whether two arcs from one node differ in their labels alone.
    return effect_of(arc) == effect_of(other) and target_of(arc) == target_of(other)
