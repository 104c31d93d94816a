cimport cython
from ..core.native cimport *
from .records cimport *
from .engine cimport Engine, Propagator
from ..core.ints cimport Ints, zeros

@cython.final
cdef class TreeSearch:
    cdef readonly i64 nodes, failures, solutions, restarts, deepest
    cdef readonly flag exhausted
    cdef public i64 node_limit
    cdef public flag objective_first
    cdef Engine engine
    cdef Ints variables, path
    cdef i64 preferred, visible, base, objective, best, restart_scale, restart_at
    cdef i32 variable_order, value_order
    cdef flag maximise, bounded, shuffled, at_leaf, entered
    cdef u64 random_state

    cpdef flag suspend(self) except -1
    cdef flag resume(self) except -1
    cdef flag backtrack(self) except -1
    cdef flag apply(self, Decisions decision) except -1
    cdef flag branch(self) except -1
    cdef i64 select(self, i64 first) noexcept
    cdef i64 weighted_degree(self, i64 variable) noexcept
    cdef u64 random(self) noexcept

cdef i64 luby(i64 run) noexcept
