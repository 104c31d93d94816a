cimport cython
from ..core.native cimport *
from ..core.ints cimport Ints, zeros
from ..core.interner cimport Interner
from ..graph.layered cimport *
from .graph cimport TotalsGraph

cdef i64 _number_marked(Ints marks) noexcept
