cimport cython
from ..core.native cimport *
from ..core.interner cimport Interner
from ..core.ints cimport Ints, zeros
from ..graph.layered cimport *
from ..machine.symbolic cimport *
from .explore cimport Explorer, Kind
from .outcomes cimport *

@cython.final
cdef class LayerTable:
    cdef readonly i64 layers, kinds, counters, outputs, widest, most_letters, letter_words, ends
    cdef Ints kind_of, uses, sources, targets, letters, first_node, first_arc, arcs, effect_of
    cdef Ints changes, ranges, first_member, members
    cdef Interner effects, endings, nodes
    cdef list source_nodes, settled

    cdef flag _add_kind(self, Kind kind, Places places) except -1
    cdef i64s starts(self, i64 kind) noexcept
    cdef i64s effect(self, i64 arc, i64 counter) noexcept
    cdef i64s ending(self, i64 number) noexcept

@cython.final
cdef class Places:
    cdef Interner numbers
    cdef Ints leaders, pair, local
    cdef dict columns

    cdef i64 column(self, i64 kind, flag after) noexcept
    cdef i64 of(self, i64 column, i64 node) except -1
    cdef flag _mark_hopeful(self, Explorer explorer) except -1

cdef Ints grouped(Ints pairs, i64 groups, Ints starts)
