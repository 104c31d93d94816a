cimport cython
from ..core.native cimport *
from ..core.domain cimport Domain
from ..core.interner cimport Interner
from ..core.ints cimport Ints, zeros
from ..graph.layered cimport LayeredGraph
from .boxes cimport Boxes
from .compact cimport Compact
from .graph cimport TotalsGraph
from .sums cimport Sums
from .windows cimport restricted
