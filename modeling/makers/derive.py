"""A constraint from a plain Python checker."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Iterable
from functools import partial, reduce
from typing import TYPE_CHECKING, Any, overload

from ...base.errors import ArgumentError, SpecError
from ...base.scalars import plain
from ..constraint import Constraint
from ..names import ValueName, enum_from, with_enum
from .load import parse_all

if TYPE_CHECKING:
    from ...grammar.python.values import Function

Checker = Callable[..., Any]
Names = Iterable[str] | None
Values = Iterable[ValueName] | None


@overload
def derive(function: Checker, variables: Names = None, *, values: Values = None) -> Constraint: ...
@overload
def derive(
    *, variables: Names = None, values: Values = None
) -> Callable[[Checker], Constraint]: ...
def derive(
    function: Checker | None = None, variables: Names = None, *, values: Values = None
) -> Any:
    """The constraint that holds where the function returns True. Its source is read, not run.

    The first parameter that is a sequence holds the variables, unless `variables` names them.
    `values` lists the strings, characters or members of an Enum that the sequence holds. A
    function that returns an integer or a word gains a last argument, `result`.
    """
    from ...grammar.python.reading import MustRun, checker_of

    if function is None:
        return partial(derive, variables=variables, values=values)
    found = None if isinstance(function, Constraint) else checker_of(function)
    if found is None:
        raise ArgumentError(
            "derive takes a function made by def or lambda, a method or a partial of one, not "
            + reprlib.repr(function)
        )
    try:
        return translated(found, variables, values)
    except MustRun as error:
        raise SpecError(
            f"this checker imports `{error}`, and only reading a checker cannot do that",
            found.place(found.node),
            "Move the import to the top of the module.",
        ) from None


def translated(function: Function, variables: Names, values: Values) -> Constraint:
    from ...grammar.python.translation import spec_of

    given = [variables] if isinstance(variables, str) else variables
    names = list(map(plain, given)) if isinstance(given, Iterable) else given
    if names is not None and not (isinstance(names, list) and all(type(n) is str for n in names)):
        raise ArgumentError(f"variables takes names of parameters, not {reprlib.repr(variables)}")
    listed = None if values is None else enum_from(values)
    text, enums, _ = spec_of(function, names, listed and (listed.objects or listed.members))
    (constraint,) = parse_all(text, f"<spec of {function.file}>").values()
    return Constraint(reduce(with_enum, enums, constraint.definition)) if enums else constraint
