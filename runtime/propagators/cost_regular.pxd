cimport cython
from ..core.native cimport *
from ..engine.records cimport *
from ..engine.engine cimport Engine, Propagator
from ..core.ints cimport Ints, zeros
from ..costs.offers cimport UNREACHED, Offers
from ..graph.layered cimport *

@cython.final
cdef class CostRegular(Propagator):
    cdef Offers offers
    cdef Ints variables, marks, scratch
    cdef i64 total, total_layer, checked, alive, before, after

    cdef flag _notice(self, Engine engine, i64 layer) except -1
    cdef flag _sweep(self, Engine engine, flag forward) except -1
    cdef flag _bound_total(self, Engine engine) except -1
    cdef i32 _prune(self, Engine engine, i64 layer) except -1
    cdef flag _find_supports(self, Engine engine, i64 layer) except -1

# The marks of a layer: it has lost an offer, and its offers' supports may have gone.
cdef enum:
    THINNED = 1
    DOUBTFUL = 2
