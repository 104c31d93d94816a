cimport cython
from ...core.native cimport *
from ...core.ints cimport Ints, zeros
from ...graph.layered cimport *
from ..compact cimport Compact, effect_of
from ..inline cimport *
from ..boxes cimport Boxes
from .search cimport CheapestSearch
from .detours cimport Detours
from ..graph cimport TotalsGraph
from .incumbent cimport Incumbent
from ..sums cimport Sums
from .costs_to_go cimport CostsToGo
from ..windows cimport reduced

cdef enum:
    ABSENT, DOUBTED, PROVED

@cython.final
cdef class Settling:
    cdef Compact graph
    cdef Ints verdicts, prices, blame
    cdef list tracked
    cdef i64 room
    cdef f64 budget, allowance, wasted
    cdef u64 seed

    cdef flag run(self) except -1
    cdef flag _note(self, Ints useful, i64 verdict) except -1
    cdef Boxes _boxes(self, list totals)
    cdef flag _filter(self, Boxes boxes) except -1
    cdef flag _settle(self, i64 layer, i64 label) except -1
    cdef flag _take_detours(self, Ints witness) except -1
    cdef flag _set_prices(self, f64 weight) except -1
    cdef Incumbent _incumbent(self)
    cdef flag _generalise(self, CostsToGo refuting) except -1
    cdef flag _search_all(self) except -1
    cdef flag _affords(self, Boxes boxes) noexcept
    cdef list _by_blame(self)
    cdef flag _filter_most(self) except -1
    cdef flag _refine(self) except -1
