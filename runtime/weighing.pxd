cimport cython
from .native cimport *
from .graph cimport *
from .ints cimport Ints, zeros
from .determinising cimport arc_starts

cdef Ints _cheapest_ends(LayeredGraph graph, list prices, list endings)
