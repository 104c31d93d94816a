cimport cython
from ..core.native cimport *
from .records cimport *
from ..core.ints cimport Ints, zeros

cdef class Trail:
    cdef Records variables
    cdef readonly i64 variable_count, depth
    cdef readonly flag failed
    cdef Ints records, cells, arena, old_records, old_cells, levels
    cdef i64 stamp, arena_floor

    cdef i64 new_cells(self, i64 count, i64 value) except -1
    cdef i64 cell(self, i64 index) noexcept
    cdef flag store(self, i64 index, i64 value) except -1
    cdef flag remember(self, i64 variable) except -1
    cdef flag save(self) except -1
    cdef flag restore(self) except -1
