cimport cython
from ..core.native cimport *
from ..core.ints cimport Ints, zeros
from ..graph.layered cimport *
from .compact cimport Compact, are_parallel, effect_of
from .inline cimport *
from ..core.domain cimport Domain
from .boxes cimport Boxes

@cython.final
cdef class Sums:
    cdef Compact graph
    cdef Boxes boxes
    cdef Ints sets, needed

    cdef flag spread(self) except -1
    cdef Domain keep_last(self, Domain allowed)
    cdef Ints useful_arcs(self)
    cdef flag _forward(self, i64 layer) except -1
    cdef flag _backward(self, i64 layer, i64s useful) except -1
    cdef inline void _push(self, u64s source, u64s target) noexcept
    cdef inline u64 _pull(self, u64s source, u64s target, u64s needed) noexcept

cdef u64 _bits_from(u64s bits, i64 words, i64 first) noexcept
cdef u64 _inner_bits(u64s bits, i64 word, i64 skew) noexcept
