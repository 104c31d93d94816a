cimport cython
from ..core.native cimport *
from ..engine.records cimport *
from ..engine.engine cimport Engine, Propagator
from ..core.ints cimport Ints

@cython.final
cdef class Tally(Propagator):
    cdef Ints variables, hits
    cdef i64 width, steps, total, offset, least, most, first_base, last_base, first_cell

    cdef inline flag settle_changed(self, Engine engine) except -1
    cdef i32 outcomes(self, Engine engine, i64 step) noexcept
    cdef flag force(self, Engine engine, i64 step, i32 outcome) except -1

cdef enum:
    MISS = 1
    HIT = 2
    EITHER = 3

# The cells: how many steps must hit, how many may, the outcome that is forced on the open steps
# (or 0), and from there on a bit for each open step.
cdef enum:
    SURE, POSSIBLE, FORCED, OPEN

cdef inline u64 values_from(Records record, i64 base) noexcept nogil:
    return record.bits << (record.low - base)
