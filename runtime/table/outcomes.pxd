cimport cython
from ..core.native cimport *
from ..core.domain cimport Domain
from ..core.interner cimport Interner
from ..core.ints cimport Ints, zeros
from ..machine.move cimport Block
from ..machine.program cimport *
from ..machine.symbolic cimport *
from ..machine.symbolic cimport Symbolic

# An effect has these words for each counter: the interval in which it must lie before the
# layer, and how the layer changes it, by what amount.
cdef enum:
    LEAST, MOST, CHANGE, AMOUNT, EFFECT
cdef enum:
    ADDS, BEGINS, RAISES, LOWERS, RESETS

# An ending has these words for each output: `FACTOR * counter + FROM`, or else FROM..UPTO.
cdef enum:
    COUNTER, FACTOR, FROM, UPTO, OUTPUT

@cython.final
cdef class Tape:
    cdef Ints values, reads, shifts
    cdef list moves
    cdef flag starts, steps
    cdef i64 settles

@cython.final
cdef class Outcomes:
    cdef Symbolic machine
    cdef Ints control, counters, unread, results, symbolic, row, found
    cdef list domains
    cdef Interner nodes
    cdef i64 position, choice, work
    cdef flag has_choice

    cdef i64 of_step(self, Tape tape, i64 node, i64 letter) except -1
    cdef i64 of_ending(self, Tape tape, i64 node, i64s ranges, i64 budget) except -1
    cdef i64 settle(self, i64 variable, i64 node, i64s interval) except -1
    cdef flag _open_box(self, i64 node, i64s ranges) except -1
    cdef flag _run(self, Tape tape, i64 node, i64 letter) except -1
    cdef flag _move(self, Block block) except -1
    cdef flag _apply(self, Block block, i64 rule) except -1
    cdef flag _note_step(self, Tape tape) except -1
    cdef flag _note_ending(self) except -1
    cdef i64 _merge(self) except -1

cdef flag _absorb(i64s first, i64s second, i64 counters) noexcept
