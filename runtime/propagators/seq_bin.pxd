cimport cython
from ..core.native cimport *
from ..engine.records cimport *
from ..engine.engine cimport Engine, Propagator
from ..core.ints cimport Ints, zeros
from ..seq_bin.passes cimport Passes
from ..seq_bin.input cimport Sequence, Weights, of_words

cdef class SeqBinPropagator(Propagator):
    cdef Weights weights
    cdef Ints x, words, pairs
    cdef i64 count, base, offset, scale
    cdef Sequence sequence
    cdef Passes passes

    cdef flag attach(self, Engine engine) except -1
    cdef i32 propagate(self, Engine engine) except -1
    cdef flag keep_totals(self, Engine engine) except -1
