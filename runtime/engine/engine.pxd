cimport cython
from ..core.native cimport *
from .records cimport *
from ..core.domain cimport Domain
from ..core.ints cimport Ints, zeros
from .store cimport Store

cdef class Engine

cdef class Propagator:
    cdef public flag idempotent
    cdef public i32 cost
    cdef readonly flag subsumed
    cdef flag queued
    cdef Address behind
    cdef u64s changed
    cdef i64 first_changed, last_changed, positions, number
    cdef readonly i64 failures
    cdef Ints changed_words

    cdef flag attach(self, Engine engine) except -1
    cdef i32 propagate(self, Engine engine) except -1
    cdef i64 next_changed(self) noexcept
    cdef void forget_changes(self) noexcept
    cdef void change_all(self) noexcept

cdef class PythonPropagator(Propagator):
    cdef readonly tuple variables

    cdef flag attach(self, Engine engine) except -1
    cdef i32 propagate(self, Engine engine) except -1

cdef class Engine(Store):
    cdef readonly list propagators
    cdef readonly i64 propagations
    cdef public object watch
    cdef Ints subscriptions, retired, postponed, marks
    cdef Address heads[3]
    cdef Address tails[3]
    cdef Address running
    cdef i64 patience

    cpdef flag post(self, Propagator propagator) except -1
    cpdef flag propagate(self) except -1
    cpdef flag push(self) except -1
    cpdef flag pop(self) except -1
    cdef flag subscribe(self, Propagator propagator, i64 variable, i64 position, i32 event) except -1
    cdef flag notify(self, i64 variable, i32 events) except -1
    cdef void schedule(self, Propagator propagator) noexcept
    cdef flag run_queue(self) except -1
    cdef void clear_queue(self) noexcept
    cdef flag spend(self, i64 work) except -1
    cdef flag open_level(self) except -1
