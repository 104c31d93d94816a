# The C vocabulary of this package. inline.pyi describes the same names to the type checker.
# An array of reals lives in an Ints, whose words have the same size.

from ..core.native cimport *
from .compact cimport Compact

ctypedef double f64
ctypedef double* f64s

cdef extern from "<math.h>" nogil:
    const f64 INFINITY
    f64 fabs(f64 value)
    f64 ceil(f64 value)

cdef extern from "Python.h":
    Py_buffer* PyMemoryView_GET_BUFFER(object view)

cdef inline f64s as_reals(i64s words) noexcept nogil:
    return <f64s>words

cdef inline f64s reals_in(object view) noexcept:
    return <f64s>PyMemoryView_GET_BUFFER(view).buf

cdef inline i64 truncated(f64 value) noexcept nogil:
    return <i64>value

cdef inline f64 real(i64 value) noexcept nogil:
    return <f64>value

cdef inline i64s window_of(Compact graph, i64 node, i64 total) noexcept:
    return graph.windows.data + 4 * (node * graph.totals + total)

cdef inline i64 clamped(i64s window, i64 value) noexcept nogil:
    return window[3] if window[2] <= value <= window[3] else value
