cimport cython
from ..core.native cimport *
from ..core.ints cimport Ints, zeros
from ..graph.layered cimport *
from .compact cimport Compact, effect_of
from .inline cimport *
from ..core.interner cimport Interner
from .graph cimport TotalsGraph
from .windows cimport reduced

cdef flag _fold_layer(Compact graph, i64 layer, Interner before, Interner after, LayeredGraph result, i64 room) except -1
cdef Ints _likely_arcs(Compact graph, i64 first, i64 last)
