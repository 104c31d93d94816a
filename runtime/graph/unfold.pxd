cimport cython
from ..core.native cimport *
from ..machine.move cimport Block
from ..core.domain cimport Domain
from .layered cimport *
from .layered cimport LayeredGraph
from ..core.interner cimport Interner
from ..core.ints cimport Ints, zeros
from ..machine.program cimport Evaluator, Program

# In the order of operations.Event.
cdef enum:
    BRANCH, COMPUTE, COPY, SET, RUN, EXPECT, CLIP

@cython.final
cdef class Unfolder:
    cdef readonly LayeredGraph graph
    cdef Evaluator evaluator
    cdef list blocks
    cdef i64 size, budget, summed
    cdef Ints saved, frames, spare, values, weights
    cdef Interner nodes, successors, merged, computed
    cdef Domain allowed

    cdef i64 _run(self, i64 node, Ints events) except -1
    cdef i64 _branch(self, i64 count, i64 register) except -1
    cdef i64 _choose(self, i64 count, Block block) except -1
    cdef flag _survives(self, i64s event, i64s frame) except -1
    cdef flag _spend(self, i64 amount) except -1
