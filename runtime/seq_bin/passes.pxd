cimport cython
from ..core.native cimport *
from .sets cimport *
from ..core.domain cimport Domain
from ..core.sequence cimport Domains
from ..core.ints cimport Ints, zeros
from .input cimport BARRED, COUNTED, FREE, Sequence, Weights, domain_of, of_domains
from .step cimport Step

@cython.final
cdef class Passes:
    cdef Sequence x
    cdef Step step
    cdef i64 words, stride, most_values, most_words
    cdef flag tallied
    cdef u64 free_bits, counted_bits
    cdef i64 fewest, most
    cdef Ints prefixes, spare, totals, following

    cdef flag find_totals(self) except -1
    cdef flag prune(self, i64 reached) except -1
    cdef flag has_slack(self) noexcept
    cdef flag prepare(self, i64 words) except -1
    cdef i64 load(self, i64 position) noexcept
    cdef flag count_prefixes(self) except -1
    cdef flag list_totals(self, i64s sets, i64 size) except -1
    cdef flag start_suffixes(self, i64s last) except -1
    cdef flag count_suffixes(self) except -1
    cdef flag tally(self) except -1
    cdef flag prune_tally(self) except -1
