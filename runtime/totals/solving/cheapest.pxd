cimport cython
from ...core.native cimport *
from ...core.ints cimport Ints, zeros
from ...graph.layered cimport *
from ..compact cimport Compact
from ..graph cimport TotalsGraph
from .incumbent cimport Incumbent
from ..inline cimport *
from .search cimport CheapestSearch
from ..windows cimport reduced

@cython.final
cdef class Cheapest:
    cdef Compact graph
    cdef Ints present

    cdef Ints _own_prices(self, object prices)
