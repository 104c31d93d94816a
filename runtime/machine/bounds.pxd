cimport cython
from ..core.native cimport *
from .program cimport *
from .program cimport Program
from ..core.domain cimport Domain
from ..core.ints cimport Ints, zeros

@cython.final
cdef class Bounder:
    cdef Program program
    cdef i64s nodes, tables, lows, highs
    cdef Ints frame
    cdef i64 low, high
    cdef flag partial, saturated, beyond, overflowed

    cdef void bound(self, i64 node) noexcept
    cdef flag is_constant(self) noexcept
    cdef void _set(self, i64 low, i64 high) noexcept
    cdef void _join(self, i64 low, i64 high) noexcept
    cdef void _unary(self, i64s code) noexcept
    cdef void _choice(self, i64s code) noexcept
    cdef void _binary(self, i64 op, i64 a, i64 b, i64 c, i64 d) noexcept
    cdef void _widen(self, i64 op, i64 a, i64 b, i64 c, i64 d) noexcept
    cdef void _within_64_bits(self, i64 op, i64 a, i64 b, i64 c, i64 d) noexcept
    cdef void _saturating(self, i64 op, i64 a, i64 b, i64 c, i64 d) noexcept
    cdef void _division(self, i64 op, i64 a, i64 b, i64 c, i64 d) noexcept
    cdef void _divide(self, i64 a, i64 b, i64 c, i64 d) noexcept
    cdef flag _describe(self, i64 node, i64s readers, i64 turn, list description) except -1

cdef list _operands(Bounder bounder, i64 node)

cdef flag _overflows(i64 op, i64 a, i64 b, i64 c, i64 d) noexcept
