cimport cython
from ..core.native cimport *
from .program cimport Evaluator, Program
from .move cimport Block
from .columns cimport Columns, Feed
from ..core.interner cimport Interner
from ..core.ints cimport Ints, zeros

cdef enum:
    SCRATCH = 1

@cython.final
cdef class Stepper:
    cdef Block block
    cdef Ints table
    cdef i64 keys

    cdef flag _enter(self, i64s entry, i64 state, i64 key, list guards, dict amounts) except -1

@cython.final
cdef class Runs:
    cdef Evaluator evaluator
    cdef Ints frames, loads, following
    cdef Interner distinct
    cdef i64 size, most
    cdef readonly i64 alive

    cdef flag _follow(self, Stepper stepper, Columns columns, i64 count) except -1
    cdef flag _take(self, Block block, i64 letter) except -1
    cdef flag _one_by_one(self, Block block, Columns columns, i64 count) except -1
    cdef flag _step_all(self, Block block, Columns columns, i64 row) except -1
    cdef void _load(self, i64s frame, Columns columns, i64 row) noexcept
