cimport cython
from ..core.native cimport *
from ..engine.records cimport *
from ..engine.engine cimport Engine, Propagator
from .arc_groups cimport GroupedGraph
from ..core.ints cimport Ints, zeros

@cython.final
cdef class GraphPropagator(Propagator):
    cdef GroupedGraph graph
    cdef Ints variables, own_groups, scratch, pairs, backward
    cdef Layers layers
    cdef Groups groups
    cdef i64 first_cell, witness_cell, waiting
    cdef flag doubted
    cdef readonly i64 revisions

    cdef inline flag spread_forward(self, Engine engine, i64 witness) except -1
    cdef inline flag spread_backward(self, Engine engine, i64 witness) except -1
    cdef inline i32 renew_witness(self, Engine engine, i64 witness) except -1
    cdef flag read_domain(self, Engine engine, i64 index) except -1
    cdef flag write_domain(self, Engine engine, i64 index) except -1
    cdef i32 revise(self, Engine engine, i64 index) except -1
    cdef i32 revise_wide(self, Engine engine, i64 index) except -1
    cdef flag is_complete(self, Engine engine, i64 index) noexcept

cdef flag store_words(Engine engine, i64 first, u64s words, i64 count) except -1
cdef i64 count_bits(u64s words, i64 count) noexcept
