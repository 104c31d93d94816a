cimport cython
from ..core.native cimport *
from ..graph.layered cimport *
from ..machine.move cimport Block
from ..core.domain cimport Domain
from ..core.interner cimport Interner
from ..core.ints cimport Ints, zeros
from ..machine.program cimport Evaluator, Program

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
