cimport cython
from ..core.native cimport *
from ..core.ints cimport Ints, zeros
from .program cimport *
from .program cimport Evaluator, Program

cdef extern from *:
    """
    #define TREILLE_FAR (1LL << 61)
    """
    # Both parts of a term that comes of arithmetic stay nearer to 0, so it cannot overflow.
    const i64 FAR "TREILLE_FAR"

# The words of a term, and the two symbols that have no place in a box.
cdef enum:
    SYMBOL, SCALE, OFFSET, TERM
cdef enum:
    PLAIN = -1
    POSITION = -2

@cython.final
cdef class Symbolic:
    cdef Evaluator evaluator
    cdef Ints varying, frame, held, box, pending, aside, terms, scales
    cdef i64 counters, position, same_until, last_split, enumerated, operations
    cdef flag enumerates

    cdef flag value(self, i64 node, i64s term) except -1
    cdef flag holds(self, i64 node, i64s term) except -1
    cdef flag combine(self, i64 op, i64s term) except -1
    cdef flag pin(self, i64s term) except -1
    cdef flag next_box(self) noexcept
    cdef flag _unary(self, i64s code, i64s term) except -1
    cdef flag _choice(self, i64s code, i64s term) except -1
    cdef flag _compare(self, i64 op, i64s term) except -1
    cdef flag _stays_affine(self, i64 op, i64s term) except -1
    cdef flag _one_symbol(self, i64s first, i64s second) except -1
    cdef flag _is_true(self, i64s term) except -1
    cdef flag _ordered(self, i64s first, i64s second) except -1
    cdef flag _at_most(self, i64 symbol, i64 bound) except -1
    cdef flag _rejoined(self, i64 node, i64s term) except -1

cdef void set_term(i64s term, i64 symbol, i64 scale, i64 offset) noexcept
cdef i64 _seam(i64s first, i64s second, i64 words) noexcept
