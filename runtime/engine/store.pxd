cimport cython
from ..core.native cimport *
from .records cimport *
from ..core.domain cimport Domain, from_sorted, from_word
from ..core.ints cimport Ints, zeros
from .trail cimport Trail

cdef class Store(Trail):
    cdef Ints auxiliary, own_runs, kept_runs

    cpdef i64 new_variable(self, Domain domain, flag auxiliary=*) except -1
    cpdef Domain domain(self, i64 variable)
    cpdef flag restrict(self, i64 variable, Domain domain) except -1
    cpdef flag fail(self) except -1
    cdef flag check(self, i64 variable) except -1

    # Reading. variables[v].low and variables[v].high are the same without a call.
    cdef i64 low(self, i64 variable) noexcept
    cdef i64 high(self, i64 variable) noexcept
    cdef flag is_fixed(self, i64 variable) noexcept
    cdef u64 size(self, i64 variable) noexcept
    cdef flag contains(self, i64 variable, i64 value) noexcept
    cdef flag meets(self, i64 variable, i64 low, i64 high) noexcept
    cdef i64 at_least(self, i64 variable, i64 value) noexcept
    cdef i64 at_most(self, i64 variable, i64 value) noexcept
    cdef u64 word(self, i64 variable, i64 base) noexcept
    cdef i64 intervals(self, i64 variable, Ints pairs) except -1

    # Narrowing. Each answers False, and fails the store, where no value would be left.
    cdef flag set_bounds(self, i64 variable, i64 low, i64 high) except -1
    cdef flag fix(self, i64 variable, i64 value) except -1
    cdef flag remove(self, i64 variable, i64 value) except -1
    cdef flag remove_between(self, i64 variable, i64 low, i64 high) except -1
    cdef flag keep_word(self, i64 variable, i64 base, u64 word) except -1
    cdef flag keep_intervals(self, i64 variable, i64s pairs, i64 count) except -1

    cdef flag set_bits(self, i64 variable, u64 bits) except -1
    cdef flag change(self, i64 variable, i64 low, i64 high, u64 bits) except -1
    cdef flag notify(self, i64 variable, i32 events) except -1

cdef i64 find_run(i64s pairs, i64 count, i64 value) noexcept
cdef u64 word_of_runs(i64s pairs, i64 count, i64 base, i64 low, i64 high) noexcept
cdef Ints pairs_of(Domain domain)
