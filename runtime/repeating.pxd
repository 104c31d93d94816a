from .native cimport *
from .graph cimport *
from .graph cimport LayeredGraph
from .alphabet cimport Alphabet
from .domain cimport Domain
from .domains cimport Domains
from .ints cimport Ints, zeros
from .table cimport Ending, Table
