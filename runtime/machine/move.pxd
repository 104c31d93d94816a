cimport cython
from ..core.native cimport *
from .program cimport *
from .program cimport Evaluator
from .bounds cimport Bounder
from ..core.ints cimport Ints

@cython.final
cdef class Block:
    cdef i64 letter
    cdef flag nondeterministic
    cdef Ints first_choice, choices, rules, updates, first_dead, dead

    cdef i64 find(self, i64 state, i64 letter) noexcept
    cdef i64 next_rule(self, Evaluator evaluator, i64s frame, i64 letter, i64s cursor) except -2
    cdef flag apply(self, Evaluator evaluator, i64 rule, i64s frame) except -1
    cdef void forget(self, i64s frame) noexcept
    cdef flag step(self, Evaluator evaluator, i64s frame) except -1
    cdef i64 successors(self, Evaluator evaluator, i64s frame, i64 size, Ints found) except -1
    cdef flag apply_to_box(self, Bounder bounder, i64 rule) noexcept
