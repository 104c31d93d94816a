cimport cython
from ..core.native cimport *
from ..core.domain cimport Domain, from_word
from ..core.sequence cimport Domains
from .alphabet cimport Alphabet
from ..core.ints cimport Ints, zeros
from .endings cimport Endings
from .table cimport LayerTable

@cython.final
cdef class Wiring:
    cdef LayerTable table
    cdef list names, alphabets
    cdef Ints routes, every_letter, settling

    cdef flag _copy(self, Ints letters, list encoded, flag back) except -1
    cdef flag _collect_settled(self, Ints letters, Endings endings) except -1

cdef flag _has_empty_set(Ints sets, i64 words) noexcept
cdef flag _looks_open(Domains sequence) except -1
