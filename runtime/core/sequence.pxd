cimport cython
from .native cimport *
from .domain cimport Domain, from_sorted, from_word
from .ints cimport Ints, zeros

from cpython.buffer cimport PyBuffer_Release, PyObject_GetBuffer, PyBUF_C_CONTIGUOUS

@cython.final
cdef class Domains:
    cdef readonly i64 count, base, columns
    cdef readonly u64 every
    cdef Ints words, rows
    cdef list items
    cdef Ints values

cdef Domains packed(Ints words, i64 base, i64 columns, i64 stride=*)
cdef Domains _of_values(Ints values)
cdef Domain _from_row(u64s words, i64 stride)
cdef u64 _value_bit(object value) except? 0
cdef u64 _item_word(object item) except? 0
cdef i64 _rows_with_slack(i64 rows, i64 columns) noexcept
