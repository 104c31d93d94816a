cimport cython
from ..core.native cimport *
from ..core.ints cimport Ints, zeros
from ..graph.layered cimport *
from .compact cimport Compact, effect_of
from .graph cimport TotalsGraph
from .inline cimport *

cdef Compact reduced(TotalsGraph problem)
cdef Compact restricted(Compact graph, Ints dropped)
cdef flag _merge(Compact graph) except -1
cdef flag _find_steps(Compact graph) except -1
cdef flag _find_rests(Compact graph) except -1
cdef flag _restate(Compact graph) except -1
cdef i64 _unit(Compact graph, i64 total, Ints used) noexcept
cdef Ints _find_windows(Compact graph)
cdef flag _carry(Compact graph, i64s before, i64s gains, i64s after) noexcept
cdef flag _finish(Compact graph) except -1
cdef i64 common_divisor(i64 a, i64 b) noexcept
