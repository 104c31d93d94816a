"""From a function to the text of its spec. The function is followed again until the kinds of its
parameters are known, and under each requirement that may let a window do the reading."""

from __future__ import annotations

import ast
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ...automata import expressions as e
from ...automata.expressions import Expression
from ...base.errors import SpecError
from . import algebra as a
from .drafting.run import Run
from .drafting.scans import MOST_TRANSITIONS
from .drafting.writing import Draft, Spec, Writer, rules
from .reading import is_generator
from .signature import Signature, are_characters
from .values import Function, Refusal, UsedAs

_CONTAINERS = ("list", "str", "tuple", "ndarray")


def spec_of(
    function: Function, variables: Sequence[str] | None, values: tuple[Any, ...] | None
) -> Spec:
    try:
        return _on_integers(function, variables, values) or _settled(function, variables, values)
    except Refusal as refusal:
        raise SpecError(refusal.cause, function.place(function.node), refusal.rewrite) from None
    except RecursionError:
        place = function.place(function.node)
        raise SpecError("this function nests too deeply", place, "Make it flatter.") from None


def _on_integers(
    function: Function, variables: Sequence[str] | None, values: tuple[Any, ...] | None
) -> Spec | None:
    """A checker of integers alone takes every parameter in its calls, whatever the defaults are.

    None for one that has names or ratios, whose defaults no call could give.
    """
    divides = any(isinstance(node, ast.Div) for node in ast.walk(function.node))
    if values or divides or all(isinstance(one, int | None) for one in function.defaults.values()):
        return None
    with suppress(SpecError, Refusal):
        spec = _settled(replace(function, defaults={}), variables, values)
        return None if spec.has_names else spec
    return None


def _settled(
    function: Function, variables: Sequence[str] | None, values: tuple[Any, ...] | None
) -> Spec:
    """A sequence without an annotation is tried as a list, and as each type that its use suggests.
    Those that work must give one spec."""
    if is_generator(function.node):
        raise Refusal(
            "this is a generator, which neither accepts nor rejects",
            "If it yields faults, derive `lambda x: not list(faults(x))`.",
        )
    hints, tried, errors = {"list"}, [], []
    specs: dict[str, Spec] = {}
    while container := next((one for one in _CONTAINERS if one in hints - {*tried}), None):
        tried.append(container)
        signature = Signature(function, variables, values, container)
        try:
            specs[container] = _Translation(function, signature, hints).spec()
            if signature.doubts(set()).container is None:
                break
        except (SpecError, Refusal) as error:
            errors.append(error)
            hints |= {"str"} if values and are_characters(values) else set()
    if not specs:
        raise next((error for error in errors if "used both as" not in str(error)), errors[0])
    if len({spec.text for spec in specs.values()}) > 1:
        raise Refusal(
            f"this means one thing for a {' and another for a '.join(specs)}",
            "Annotate the sequence: list[int], tuple[int, ...], str or np.ndarray.",
        )
    return next(iter(specs.values()))


class _Translation:
    def __init__(self, function: Function, signature: Signature, hints: set[str]) -> None:
        self.function, self.signature, self.hints = function, signature, hints
        self.kinds = signature.kinds

    def spec(self) -> Spec:
        while True:
            try:
                return Writer(self._best()).spec()
            except UsedAs as use:
                try:
                    self.signature.learn(use)
                except Refusal as refusal:
                    place = use.place or self.function.place(self.function.node)
                    raise SpecError(refusal.cause, place, refusal.rewrite) from None

    def _best(self) -> Draft:
        """The draft, under the fewest requirements that let windows do the reading."""
        requires: list[Expression] = []
        draft, cost = self._attempt(requires)
        for options in self._requirements():
            for option in options if cost else ():
                other, lower = self._attempt([*requires, option])
                if lower < cost:
                    draft, cost, better = other, lower, option
                    requires = [*(r for r in requires if r not in options), better]
                if not cost:
                    break
        kinds = self.kinds()
        has_none = self.signature.chosen is None and "var[]" not in kinds.values()
        for name in (name for name, kind in kinds.items() if has_none and kind == "int[][]"):
            raise Refusal(
                f"`{name}` is a table, and the variables are one flat sequence",
                "Write the rule for one row, and call it for each row. If its elements are "
                "strings, list them with values=.",
            )
        if isinstance(draft, Exception):
            raise draft
        if has_none:
            raise Refusal("no parameter is a sequence", "Name the variables with variables=.")
        draft.requires += requires
        return draft

    def _requirements(self) -> Iterator[list[Expression]]:
        kinds = self.kinds()
        lengths = [a.length(e.Name(name)) for name, kind in kinds.items() if kind == "var[]"]
        yield from ([a.compare("==", lengths[0], other)] for other in lengths[1:])
        for name in (name for name, kind in kinds.items() if kind == "int"):
            yield [a.compare(">=", e.Name(name), least) for least in (a.ZERO, a.ONE)]

    def _attempt(self, requires: list[Expression]) -> tuple[Any, float]:
        found: tuple[Any, float] | None = None
        for merging in (False, True):
            try:
                run = Run(self.function, self.signature, self.hints, requires, merging)
                draft, cost = run.draft()
            except (SpecError, Refusal) as error:
                found = found if found and isinstance(found[0], Draft) else (error, float("inf"))
                continue
            found = draft, cost
            if all(len(rules(scan.tree)) <= MOST_TRANSITIONS for scan in draft.scans):
                break
        assert found is not None
        return found
