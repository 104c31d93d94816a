cimport cython
from ..core.native cimport *
from ..core.ints cimport Ints, zeros
from ..graph.layered cimport *
from .compact cimport Compact, effect_of
from .inline cimport *
from .boxes cimport Boxes
from .cheapest cimport Search
from .graph cimport TotalsGraph
from .incumbent cimport Incumbent
from .sums cimport Sums
from .windows cimport reduced

cdef enum:
    ABSENT, DOUBTED, PROVED

@cython.final
cdef class Settling:
    cdef Compact graph
    cdef Ints verdicts, prices, blame
    cdef list tracked
    cdef i64 room
    cdef f64 budget, wasted
    cdef u64 seed

    cdef flag run(self) except -1
    cdef list labels(self)
    cdef flag _note(self, Ints useful, i64 verdict) except -1
    cdef Boxes _boxes(self, list totals)
    cdef flag _filter(self, Boxes boxes) except -1
    cdef flag _settle(self, i64 layer, i64 label) except -1
    cdef flag _set_prices(self, i64 layer, i64 label) except -1
    cdef flag _refine(self) except -1
