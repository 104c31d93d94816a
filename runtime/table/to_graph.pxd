cimport cython
from ..core.native cimport *
from ..core.ints cimport Ints, zeros
from ..graph.layered cimport *
from ..graph.layered cimport LayeredGraph
from .table cimport LayerTable
