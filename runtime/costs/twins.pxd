cimport cython
from ..core.native cimport *
from ..core.ints cimport Ints, zeros
from ..core.interner cimport Interner
from ..graph.layered cimport *
from ..totals.graph cimport TotalsGraph
