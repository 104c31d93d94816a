cimport cython
from ..core.native cimport *
from .program cimport *
from .program cimport Program
from ..core.sequence cimport Domains
from ..core.ints cimport Ints, zeros

@cython.final
cdef class Feed:
    cdef Domains source
    cdef i64 target, length, at, stride, side, first, second

    cdef void fill(self, i64s column, i64 count) noexcept
    cdef void _gather(self, i64s data, i64s column, i64 count) noexcept
    cdef i64 _next_index(self) noexcept

@cython.final
cdef class Columns:
    cdef Program program
    cdef Ints cells, operations, roots
    cdef i64 height, guards
    cdef i64s keys

    cdef i64s column(self, i64 number) noexcept
    cdef flag evaluate(self, i64 count) noexcept
    cdef flag _operate(self, i64s operation, i64 count) noexcept

cdef flag _compare(i64 op, i64s out, i64s a, i64s b, i64 count) noexcept
cdef flag _choose(i64 op, i64s out, i64s a, i64s b, i64s c, i64 count) noexcept
cdef flag _calculate(i64 op, i64s out, i64s a, i64s b, i64 count) noexcept
cdef flag _divide(i64 op, i64s out, i64s a, i64s b, i64 count) noexcept
cdef void _classify(i64s table, i64s out, i64s a, i64 count) noexcept
