cimport cython
from ...core.native cimport *
from ...core.ints cimport Ints, zeros
from ...core.interner cimport Interner
from ...graph.layered cimport *
from .ascent cimport Ascent
from ..boxes cimport Boxes
from ..compact cimport Compact, effect_of
from .costs_to_go cimport CostsToGo
from .incumbent cimport Incumbent
from ..inline cimport *

cdef Ints _tied_arcs(CostsToGo table, f64 within)
cdef list _exchanges(Compact graph, Ints tied, Ints totals)
cdef list _endings(CostsToGo table, list totals, object group)
cdef f64 _least_cost(CostsToGo table, Ints moves, list endings) except? -1
