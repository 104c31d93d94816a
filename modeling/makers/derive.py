"""A constraint from a plain Python checker."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Iterable
from functools import partial
from types import FunctionType
from typing import TYPE_CHECKING, Any, overload

from ...base.errors import ArgumentError, SpecError
from ...base.scalars import plain
from ..constraint import Constraint
from .load import parse_all

if TYPE_CHECKING:
    from ...grammar.python.values import Function

Checker = Callable[..., Any]
Names = Iterable[str] | None


@overload
def derive(function: Checker, variables: Names = None) -> Constraint: ...
@overload
def derive(*, variables: Names = None) -> Callable[[Checker], Constraint]: ...
def derive(function: Checker | None = None, variables: Names = None) -> Any:
    """The constraint that holds where the function returns True. Its source is read, not run.

    The first parameter that is a sequence holds the variables, unless `variables` names them. A
    function that returns an integer gains a last argument, `result`.
    """
    from ...grammar.python.reading import MustRun, function_of

    if function is None:
        return partial(derive, variables=variables)
    if not isinstance(function, FunctionType):
        raise ArgumentError(
            f"derive takes a function made by def or lambda, not {reprlib.repr(function)}"
        )
    try:
        return translated(function_of(function), variables)
    except MustRun as error:
        raise SpecError(
            f"{function.__name__} imports `{error}`, and only reading a checker cannot do that",
            suggestion="Move the import to the top of the module.",
        ) from None


def translated(function: Function, variables: Names) -> Constraint:
    from ...grammar.python.translation import spec_of

    given = [variables] if isinstance(variables, str) else variables
    names = list(map(plain, given)) if isinstance(given, Iterable) else given
    if names is not None and not (isinstance(names, list) and all(type(n) is str for n in names)):
        raise ArgumentError(f"variables takes names of parameters, not {reprlib.repr(variables)}")
    (constraint,) = parse_all(spec_of(function, names), f"<spec of {function.file}>").values()
    return constraint
