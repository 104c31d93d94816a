cimport cython
from .native cimport *
from .graph cimport *
from .block cimport Block
from .domain cimport Domain
from .interning cimport Interner
from .ints cimport Ints, zeros
from .program cimport Evaluator, Program

@cython.final
cdef class Table:
    cdef readonly i64 count, letters, first, accumulator
    cdef readonly flag closed
    cdef Program program
    cdef Block final
    cdef i64 registers
    cdef Ints saved, first_arc, arcs, weights, reached
    cdef Interner nodes

    cdef i64 within(self, i64 steps) noexcept
    cdef void load(self, i64 node, i64s frame) noexcept

@cython.final
cdef class Ending:
    cdef Table table
    cdef Evaluator evaluator
    cdef Ints frame, registers
    cdef list allowed
    cdef readonly list found

    cdef flag accepts(self, i64 node, i64 accumulated) except -1
