cimport cython
from ..core.native cimport *
from ..engine.records cimport *
from ..machine.move cimport Block
from ..machine.bounds cimport Bounder
from ..engine.engine cimport Engine, Propagator
from ..core.intervals cimport add_interval, merge_intervals, middle_of
from ..core.ints cimport Ints, zeros
from ..machine.program cimport Evaluator

@cython.final
cdef class Workspace:
    cdef Evaluator evaluator
    cdef Bounder bounder
    cdef flag complete
    cdef i64 registers
    cdef Ints frame, found, values, starts, digits, marks, pairs, box, before
    cdef list collected

cdef class MoveRelation(Propagator):
    cdef Workspace space
    cdef Block block
    cdef Ints variables, loads, constants, outputs
    cdef i64 inputs, state, letter, crawls
    cdef i64 exact_cell, doubt_cell, spill_cell, earlier_spill_cell, follower
    cdef flag signature, certain, exact, in_doubt, spills, spilled

    cdef flag attach(self, Engine engine) except -1
    cdef i32 propagate(self, Engine engine) except -1
    cdef flag _list_values(self, Engine engine, flag every) except -1
    cdef flag _enumerate(self, Engine engine) except -1
    cdef flag _has_successor(self, Engine engine) except -1
    cdef flag _fits(self, Engine engine, i64s after) except -1
    cdef flag _record(self, Engine engine, i64 cell, flag value) except -1
    cdef flag _fits_beyond_64_bits(self, Engine engine) except -1
    cdef void _doubt(self, Engine engine)
    cdef flag _keep_marked(self, Engine engine, i64 index) except -1
    cdef flag _keep_collected(self, Engine engine) except -1
    cdef flag _by_bounds(self, Engine engine) except -1
    cdef flag _split(self, Engine engine, i64 index) except -1
    cdef flag _shave_all(self, Engine engine, i64 first, i64 end) except -1
    cdef flag _hold_together(self, Engine engine, i64 first, i64 end) except -1
    cdef flag _shave(self, Engine engine, i64 index) except -1
    cdef flag _reset_box(self, Engine engine, i64 first, i64 end) except -1
    cdef flag _narrow(self, Engine engine, i64 variable, i64 low, i64 high) except -1
    cdef flag _within(self, Engine engine, i64 index, i64 low, i64 high) except -1
    cdef flag _possible(self, Engine engine, flag collect) except -1
    cdef flag _from(self, Engine engine, i64 state, i64 letter, flag collect) except -1

cdef flag _is_tried_by_value(i64 low, i64 high) noexcept
