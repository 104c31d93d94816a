cimport cython
from ..core.native cimport *
from ..core.ints cimport Ints, zeros
from ..graph.layered cimport *
from .compact cimport Compact, effect_of
from .inline cimport *
from .ascent cimport Ascent
from .boxes cimport Boxes
from .graph cimport TotalsGraph
from .incumbent cimport Incumbent
from .sweep cimport Sweep
from .table cimport Table
from .windows cimport reduced

@cython.final
cdef class Cheapest:
    cdef Compact graph

@cython.final
cdef class Search:
    cdef Compact graph
    cdef Incumbent best
    cdef Table table
    cdef Ascent ascent
    cdef Ints blame
    cdef list watched
    cdef i64 room, width

    cdef flag run(self, i64 sweeps) except -1
    cdef flag _sweep(self, i64 width, flag wary) except -1
    cdef flag _refine(self, f64 work) except -1
    cdef list suspects(self)
