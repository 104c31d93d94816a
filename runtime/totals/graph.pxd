cimport cython
from ..core.native cimport *
from ..core.ints cimport Ints, zeros
from ..graph.layered cimport LayeredGraph

@cython.final
cdef class TotalsGraph:
    cdef readonly LayeredGraph graph
    cdef readonly i64 totals
    cdef Ints effects, gains, lows, highs
