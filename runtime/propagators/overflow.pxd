from ..core.native cimport *
from ..engine.records cimport *
from ..core.ints cimport Ints
from ..engine.engine cimport Engine, Propagator
from .move cimport MoveRelation

cdef class OverflowWatch(Propagator):
    cdef Ints doubt_cells, variables, read
    cdef object holds

    cdef flag attach(self, Engine engine) except -1
    cdef i32 propagate(self, Engine engine) except -1

cdef flag _are_fixed(Engine engine, Ints variables) except -1
