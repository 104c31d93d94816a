cimport cython
from ..core.native cimport *
from .layered cimport *
from ..core.ints cimport Ints, zeros
from .minimise cimport arc_starts

cdef Ints _cheapest_ends(LayeredGraph graph, list prices)
cdef i64 _greatest(Ints prices) noexcept
