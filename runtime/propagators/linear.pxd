cimport cython
from ..core.native cimport *
from ..core.wide cimport *
from ..engine.records cimport *
from ..engine.engine cimport Engine, Propagator
from ..core.ints cimport Ints, zeros

@cython.final
cdef class Linear(Propagator):
    cdef Ints coefficients, variables
    cdef i64 control, sums_cell
    cdef i32 outcomes
    cdef i128 constant, least, most, widest

    cdef flag measure(self, Engine engine) except -1
    cdef i32 possible(self, Engine engine) except -1
    cdef i32 enforce(self, Engine engine, i32 outcomes) except -1
    cdef flag narrow(self, Engine engine, i128 rise, i128 fall) except -1
    cdef i64 only_open(self, Engine engine) noexcept
    cdef flag can_balance(self, Engine engine, i64 term) noexcept
    cdef i64 balancing(self, Engine engine, i64 term) noexcept

@cython.final
cdef class Offset(Propagator):
    cdef i64 first, second
    cdef flag mirrored
    cdef i128 constant
    cdef Ints pairs, image

    cdef flag project(self, Engine engine, i64 source, i64 target, i128 shift) except -1
