cimport cython
from ..core.native cimport *
from ..engine.records cimport *
from ..engine.engine cimport Engine, Propagator
from ..core.ints cimport Ints, zeros
from ..engine.store cimport find_run

@cython.final
cdef class DistinctValues(Propagator):
    cdef Ints variables, order, places
    cdef i64 open_cell

@cython.final
cdef class DistinctBounds(Propagator):
    cdef Ints variables, lows, highs, by_low, by_high, work

    cdef flag raise_lows(self, Engine engine, flag mirrored) except -1

@cython.final
cdef class DistinctDomains(Propagator):
    cdef Ints variables, hints, small, large, first_value, values, pairs, slots, work
    cdef i64s matched
    cdef u64 mask

    cdef i64s slot_of(self, i64 value) noexcept
    cdef flag list_values(self, Engine engine) except -1
    cdef flag match(self) except -1
    cdef flag augment(self, i64 start) noexcept
    cdef i64s components(self) noexcept

cdef void sort_by(i64s order, i64s keys, i64 count) noexcept
cdef i64 first_with_room(i64s onward, i64 bucket) noexcept
