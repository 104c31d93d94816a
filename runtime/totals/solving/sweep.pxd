cimport cython
from ...core.native cimport *
from ...core.ints cimport Ints, zeros
from ...graph.layered cimport *
from ..compact cimport Compact, effect_of
from ..inline cimport *
from ...core.interner cimport Interner
from .incumbent cimport Incumbent
from .costs_to_go cimport CostsToGo

cdef enum:
    PARENT, ARC, COST, BOUND, NODE, SUMS

@cython.final
cdef class Sweep:
    cdef Compact graph
    cdef Incumbent best
    cdef CostsToGo table
    cdef Ints watched, blame, labels, fresh, history, state, ranks, path, nothing, drift
    cdef Interner seen
    cdef list postponed
    cdef i64 size, width
    cdef f64 floor, next_offer
    cdef flag misled

    cdef flag run(self, i64 width, flag complete) except -1
    cdef flag _descend(self, i64 column) except -1
    cdef flag _extend(self, i64 layer, i64s label) except -1
    cdef flag _arrive(self, i64s label, i64 arc, i64 node, f64 cost, f64 bound) except -1
    cdef flag _narrow(self, i64 column) except -1
    cdef f64 _rank(self, i64 column, i64s label) except? -1
    cdef flag _offer(self, i64 column, i64s label) except -1

cdef f64 select(f64s items, i64 count, i64 place) noexcept
