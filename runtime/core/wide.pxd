# Integers of 128 bits. Not every compiler has them, so functions take the place of operators.

from .native cimport i64

cdef extern from "core/portable.h" nogil:
    ctypedef struct i128 "treille_i128":
        pass
    i128 wide "treille_wide" (i64 a)
    i64 low_word "treille_low_word" (i128 a)
    i128 plus "treille_plus" (i128 a, i128 b)
    i128 minus "treille_minus" (i128 a, i128 b)
    bint less "treille_less" (i128 a, i128 b)
    i128 product "treille_product" (i64 a, i64 b)
    i128 quotient "treille_quotient" (i128 a, i64 b)  # rounded towards 0

cdef inline i128 lesser(i128 a, i128 b) noexcept nogil:
    return a if less(a, b) else b

cdef inline i128 greater(i128 a, i128 b) noexcept nogil:
    return b if less(a, b) else a

cdef inline i64 clamped(i128 a, i64 low, i64 high) noexcept nogil:
    return low_word(lesser(greater(a, wide(low)), wide(high)))
