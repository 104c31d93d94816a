cimport cython
from ...core.native cimport *
from ...core.ints cimport Ints, zeros
from ...graph.layered cimport *
from ..compact cimport Compact, effect_of
from ..inline cimport *
from .incumbent cimport Incumbent
from .master cimport Master
from .costs_to_go cimport CostsToGo

@cython.final
cdef class Ascent:
    cdef Compact graph
    cdef Incumbent best
    cdef CostsToGo table
    cdef Master master
    cdef Ints sides, storage, path, paths, origin
    cdef f64s centre, filled, excesses
    cdef f64 value, radius
    cdef flag settled, converged

    cdef flag climb(self, f64 work, f64 precision) except -1
    cdef f64 step_work(self) noexcept
    cdef Ints drift(self, Ascent guide)
    cdef void _add_gains(self, f64s rows, i64s path, f64 share) noexcept
    cdef f64 _evaluate(self) except? -1
    cdef f64 _propose(self, f64 tolerance) except? -1
    cdef void _judge(self, f64 value, f64 promised) noexcept
    cdef flag _widen(self, f64 factor) noexcept
    cdef f64 _unit(self, i64 side) noexcept
