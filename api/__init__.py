"""Turn a constraint checker into an exact propagator."""

from . import bridges
from .modeling.call import Call
from .modeling.catalog import catalog
from .modeling.comparing import Comparison, compare
from .modeling.constraint import Constraint
from .modeling.custom import Propagator
from .modeling.findings import Explanation, Repair
from .modeling.linting import LintReport, lint
from .modeling.loading import load, load_all, parse, parse_all
from .modeling.model import Model
from .modeling.posted import Posted
from .modeling.primitives import channel, distinct, element, linear
from .modeling.regular import regex, regular
from .modeling.result import Result
from .modeling.sliding import cardpath, seq_bin, slide
from .modeling.solution import Solution, Statistics, TimeLimitError
from .modeling.variable import Variable
from .runtime.domain import Domain
from .runtime.errors import ArgumentError, Error, LimitError, SpecError
from .runtime.limits import limits

__version__ = "0.1.0"

__all__ = [
    "ArgumentError",
    "Call",
    "Comparison",
    "Constraint",
    "Domain",
    "Error",
    "Explanation",
    "LimitError",
    "LintReport",
    "Model",
    "Posted",
    "Propagator",
    "Repair",
    "Result",
    "Solution",
    "SpecError",
    "Statistics",
    "TimeLimitError",
    "Variable",
    "bridges",
    "cardpath",
    "catalog",
    "channel",
    "compare",
    "distinct",
    "element",
    "limits",
    "linear",
    "lint",
    "load",
    "load_all",
    "parse",
    "parse_all",
    "regex",
    "regular",
    "seq_bin",
    "slide",
]
