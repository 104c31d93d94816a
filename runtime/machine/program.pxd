cimport cython
from ..core.native cimport *
from ..core.ints cimport Ints

# In the order of opcodes.Op, whose IF is a reserved word here.
cdef enum:
    CONSTANT, REGISTER, UNDEFINED, UNKNOWN
    NEGATE, ABSOLUTE, NOT, ATTEMPT, STEPWISE
    ADD, SUBTRACT, MULTIPLY, DIVIDE, MODULO, MINIMUM, MAXIMUM
    EQUAL, UNEQUAL, LESS, LESS_EQUAL, AND, OR
    CHOICE, SELECT, ASK

cdef enum:
    FINE, NO_VALUE, OVERFLOWED, RAISED

cdef inline i64 piece_of(i64s table, i64 value) noexcept nogil:
    # The last piece of a stepwise table that starts at or before the value.
    cdef i64 first = 0, last = table[0] - 1, middle
    while first < last:
        middle = (first + last + 1) >> 1
        if table[1 + middle] <= value:
            first = middle
        else:
            last = middle - 1
    return first

cdef inline i64 saturated_sum(i64 a, i64 b) noexcept nogil:
    cdef i64 result
    return (HIGHEST if b > 0 else LOWEST) if add_overflows(a, b, &result) else result

cdef inline i64 saturated_difference(i64 a, i64 b) noexcept nogil:
    cdef i64 result
    return (HIGHEST if b < 0 else LOWEST) if subtract_overflows(a, b, &result) else result

cdef inline i64 saturated_product(i64 a, i64 b) noexcept nogil:
    cdef i64 result
    if multiply_overflows(a, b, &result):
        return HIGHEST if (a < 0) == (b < 0) else LOWEST
    return result

@cython.final
cdef class Program:
    cdef Ints nodes, tables
    cdef list relations

@cython.final
cdef class Evaluator:
    cdef Program program
    cdef i64s nodes, tables
    cdef i64 status
    cdef dict answers
    cdef object error

    cdef i64 value(self, i64 node, i64s frame) noexcept
    cdef flag defined(self) except -1
    cdef i64 _stop(self, i64 status) noexcept
    cdef i64 _attempt(self, i64 node, i64s frame) noexcept
    cdef i64 _unary(self, i64s code, i64 a) noexcept
    cdef i64 _arithmetic(self, i64 op, i64 a, i64 b) noexcept
    cdef i64 _division(self, i64 op, i64 a, i64 b) noexcept
    cdef i64 _ask(self, i64s node, i64s frame) noexcept
