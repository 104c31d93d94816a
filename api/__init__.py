"""Turn a constraint checker into an exact propagator."""

from . import _moved, bridges
from .base.errors import ArgumentError, Error, LimitError, SpecError
from .base.files import read_text
from .base.limits import limits
from .bridges.imported import regular
from .covering import cover, explain_cover
from .covering.demand import Demand
from .covering.plan import Conflict, Gap, Plan
from .modeling.authoring.compare import Comparison, compare
from .modeling.authoring.lint import LintReport, lint
from .modeling.call import Call
from .modeling.constraint import Constraint
from .modeling.makers.catalog import catalog
from .modeling.makers.derive import derive
from .modeling.makers.load import load, load_all, parse, parse_all
from .modeling.makers.primitives import channel, distinct, element, linear
from .modeling.makers.regular import regex
from .modeling.makers.series import series
from .modeling.makers.sliding import cardpath, seq_bin, slide
from .modeling.questions.diagram import Diagram
from .modeling.questions.reports import Best, Explanation, Repair
from .modeling.result import Result
from .modeling.solver.model import Model
from .modeling.solver.posted import Posted
from .modeling.solver.propagator import Propagator
from .modeling.solver.solution import Solution, Statistics, TimeLimitError
from .modeling.solver.variable import Variable
from .runtime.core.domain import Domain

__version__ = "0.1.0"

_moved.forward_moved_modules()

__all__ = [
    "ArgumentError",
    "Best",
    "Call",
    "Comparison",
    "Conflict",
    "Constraint",
    "Demand",
    "Diagram",
    "Domain",
    "Error",
    "Explanation",
    "Gap",
    "LimitError",
    "LintReport",
    "Model",
    "Plan",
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
    "cover",
    "derive",
    "distinct",
    "element",
    "explain_cover",
    "limits",
    "linear",
    "lint",
    "load",
    "load_all",
    "parse",
    "parse_all",
    "read_text",
    "regex",
    "regular",
    "seq_bin",
    "series",
    "slide",
]
