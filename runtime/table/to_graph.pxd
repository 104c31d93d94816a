from ..core.native cimport *
from ..graph.layered cimport *
from ..graph.layered cimport LayeredGraph
from .alphabet cimport Alphabet
from ..core.domain cimport Domain
from ..core.sequence cimport Domains
from ..core.ints cimport Ints, zeros
from .table cimport Ending, Table
