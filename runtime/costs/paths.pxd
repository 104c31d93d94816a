cimport cython
from ..core.native cimport *
from ..core.ints cimport Ints, zeros
from ..graph.layered cimport *
from ..totals.inline cimport INFINITY, as_reals, f64, f64s, reals_in

cdef extern from "<math.h>" nogil:
    f64 exp(f64 value)
    f64 log(f64 value)

cdef inline i64s integers_in(object view) noexcept:
    return <i64s>reals_in(view)

@cython.final
cdef class Paths:
    cdef LayeredGraph graph
    cdef tuple views
    cdef i64s first
    cdef f64s costs, prices, after
    cdef i64 stride, choices
    cdef flag soft
    cdef Ints storage, sums, first_out, taken, chosen

    cdef void _price(self) noexcept
    cdef flag _carry(self, i64 layer, f64s known, f64s found, i64 count, i32 way) except -1
    cdef flag _index(self) except -1
    cdef f64 _onward(self, i64 layer, i64 arc, i64 choice) noexcept
    cdef i64 _slot(self, i64 layer, i64 arc) noexcept
    cdef i64 _node_before(self, i64 layer) noexcept
    cdef void _take_cheapest(self, i64 layer) noexcept
    cdef f64 _take_at(self, i64 layer, f64 least, f64 point) noexcept
    cdef flag _report(self, object out) except -1

cdef object _checked(object buffer, i64 size, str formats)
cdef void _lower(f64s values, i64 count) noexcept

cdef enum:
    BACKWARD, FORWARD, AROUND
