cimport cython
from ...core.native cimport *
from ...core.ints cimport Ints, zeros
from .ascent cimport Ascent
from ..boxes cimport Boxes
from ..compact cimport Compact
from .incumbent cimport Incumbent
from ..inline cimport *
from .sweep cimport Sweep, select
from .costs_to_go cimport CostsToGo
from ..windows cimport restricted

@cython.final
cdef class CheapestSearch:
    cdef Compact graph
    cdef Incumbent best
    cdef CostsToGo table, plain
    cdef Ascent ascent, guide
    cdef Ints blame
    cdef list watched, hint
    cdef i64 room, width
    cdef f64 gap, spent
    cdef flag cleared

    cdef flag _adopt(self, Boxes boxes, CostsToGo model, f64 work) except -1
    cdef flag ascend(self) except -1
    cdef flag probe(self, i64 sweeps) except -1
    cdef Compact _without(self, Ints dropped)
    cdef flag run(self, i64 sweeps) except -1
    cdef flag _sweep(self) except -1
    cdef list _to_watch(self)
    cdef flag _restrict(self) except -1
    cdef flag _refine(self) except -1
    cdef list suspects(self)

cdef Ints _above(Ints bounds, f64 cap)
cdef f64 _quantile(Ints bounds, f64 share) except? -1
