cimport cython
from ..core.native cimport *
from ..core.domain cimport Domain
from ..core.interner cimport Interner
from ..core.ints cimport Ints, zeros
from ..graph.layered cimport *
from ..graph.minimise cimport arc_starts

cdef extern from *:
    const i64 UNREACHED "(1LL << 61)"

@cython.final
cdef class Offers:
    cdef LayeredGraph graph
    cdef Ints first_label, first, costs, first_pair, pairs, spans

    cdef i64s of_layer(self, i64 layer) noexcept
    cdef i64 end(self, i64 layer) noexcept
    cdef flag carry(self, i64 layer, i64s alive, i64s known, i64s found, flag forward) except -1
    cdef void set_ends(self, i64s ends) noexcept

cdef flag _charge_layer(
    Offers offers, i64 layer, Interner before, Interner after, i64s ends, i64 low, i64 high,
    LayeredGraph result, i64 room
) except -1
