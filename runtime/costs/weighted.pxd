cimport cython
from ..core.native cimport *
from ..core.ints cimport Ints, zeros
from ..core.interner cimport Interner
from ..graph.layered cimport *
from ..graph.minimise cimport arc_starts, sort_distinct
from ..totals.inline cimport INFINITY, as_reals, f64, f64s, reals_in
from .viterbi cimport as_halves

@cython.final
cdef class WeightedLayer:
    cdef Ints items, runs, arcs, first_in, arriving, first_cell, cells
    cdef i64 width

    cdef flag index(self, list nodes, i64 targets) except -1
    cdef flag price(self, f64s costs, f64s least, f64s prices) except -1
    cdef void relax(self, f64s prices, f64s before, f64s after) noexcept
    cdef i32 best_arrival(self, i64 node, f64s prices, f64s before) noexcept
    cdef i64 cheapest_cell(self, i64 kind, f64s costs) noexcept

@cython.final
cdef class WeightedGraph:
    cdef list layers
    cdef i64 positions, values, nodes, items, kinds
    cdef f64 entry

    cdef tuple _merged(self, LayeredGraph graph, i64 layer, tuple labels, Ints twins, Ints rests)
    cdef tuple _walk_back(self, f64s costs, f64s prices, f64s reached)

cdef bytes _least_arcs(Ints arcs, Ints items)
