cimport cython
from ..core.native cimport *
from ..core.ints cimport Ints, zeros
from ..graph.layered cimport *
from ..totals.inline cimport INFINITY, as_reals, f64, f64s, fabs, reals_in

cdef enum:
    MANY_ROWS = 16

cdef inline i32s as_halves(i64s words) noexcept nogil:
    return <i32s>words

@cython.final
cdef class Viterbi:
    cdef LayeredGraph graph
    cdef Ints storage, starts, rows
    cdef i64 labels
    cdef readonly flag is_dense

    cdef flag _add_layer(self, i64 layer, i64 room) except -1
    cdef Ints _rows_by_label(self, i64 layer)
    cdef void _step(self, i64 layer, f64s prices, f64s after, f64s before) noexcept
    cdef void _take_rows(
        self, i64 layer, f64s prices, f64 above, f64 up_to, f64s after, f64s before
    ) noexcept

cdef f64 _least(f64s values, i64 count) noexcept
