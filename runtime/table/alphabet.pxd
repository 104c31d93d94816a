cimport cython
from ..core.native cimport *
from ..core.domain cimport Domain
from ..core.sequence cimport Domains, packed
from ..core.ints cimport Ints, zeros

@cython.final
cdef class Alphabet:
    cdef list classes, pieces
    cdef readonly i64 words
    cdef dict codecs

    cdef Codec _codec(self, i64 base)

@cython.final
cdef class Codec:
    cdef Ints letters_of, values_of
    cdef flag plain
    cdef u64 known

cdef void _by_bytes(u64s single, u64s table) noexcept
cdef void _translate(u64s table, u64s source, u64s target, i64 count, u64 every) noexcept
