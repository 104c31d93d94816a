cimport cython
from ..core.native cimport *
from ..core.ints cimport Ints, zeros

# An arc is one word, so sorting arcs sorts them by source, then label, then target.
cdef enum:
    MOST_NODES = 1 << 22
    MOST_LABELS = 1 << 19

cdef inline i64 make_arc(i64 source, i64 label, i64 target) noexcept nogil:
    return source << 41 | label << 22 | target

cdef inline i64 source_of(i64 arc) noexcept nogil:
    return arc >> 41

cdef inline i64 label_of(i64 arc) noexcept nogil:
    return (arc >> 22) & (MOST_LABELS - 1)

cdef inline i64 target_of(i64 arc) noexcept nogil:
    return arc & (MOST_NODES - 1)

@cython.final
cdef class LayeredGraph:
    cdef readonly i64 layers
    cdef Ints first_node, first_arc, arcs, accepting

    cpdef i64 width(self, i64 column) except -1
    cdef flag close_layer(self, i64 width) except -1
    cdef Ints alive(self)
