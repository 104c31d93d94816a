cimport cython
from ..core.native cimport *
from ..core.domain cimport Domain
from ..core.ints cimport Ints
from ..machine.program cimport *
from .outcomes cimport *
from .table cimport LayerTable

@cython.final
cdef class Endings:
    cdef LayerTable table
    cdef readonly list allowed
    cdef list found
    cdef i64 low, high
    cdef public flag proved

    cdef flag narrow(self, i64 ending, i64 counter) except -1
    cdef flag admits(self, i64 ending, i64 value) except -1
    cdef flag take(self, i64 ending, i64 value) except -1
    cpdef flag note(self, i64 output, i64 low, i64 high) except -1
