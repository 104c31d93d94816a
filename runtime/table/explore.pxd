cimport cython
from ..core.native cimport *
from ..core.interner cimport Interner
from ..core.ints cimport Ints, zeros
from ..graph.layered cimport *
from ..machine.symbolic cimport *
from ..machine.symbolic cimport Symbolic
from .outcomes cimport *
from .outcomes cimport Outcomes, Tape

@cython.final
cdef class Kind:
    cdef Tape tape
    cdef Ints arcs, effects, targets
    cdef Interner intervals
    cdef i64 number, uses, same_until

@cython.final
cdef class Explorer:
    cdef Outcomes outcomes
    cdef list kinds
    cdef Kind last
    cdef Ints kind_of, latest, cursors, changes, ranges, pair, accepted
    cdef Interner keys, sources, targets, links, effects, endings
    cdef i64 layers, trial, budget, tapes

    cdef i64 _number(self, Interner pairs, i64 first, i64 second) except -1
    cdef i64 _variant(self, Ints probes, Interner variants, Ints row) except -1
    cdef flag _add_layer(self, Tape tape, i64 key) except -1
    cdef flag _expand(self, Kind kind, i64 node) except -1
    cdef flag _add_arc(self, Kind kind, i64 node, i64 label, i64s outcome) except -1
    cdef i64 _effect(self, i64s words) except -1
    cdef i64 _measure(self, i64 counter) except -1
