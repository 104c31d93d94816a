"""From a function to the text of its spec. The function is followed again until the kinds of its
parameters are known, and under each requirement that may let a window do the reading."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from ...automata import expressions as e
from ...automata.expressions import Expression
from ...base.errors import ArgumentError, SpecError
from ...base.wording import did_you_mean
from . import algebra as a
from . import reading
from .drafting.run import Run
from .drafting.writing import Draft, Writer, rules
from .parameters import annotated
from .values import Function, Refusal, UsedAs

_MOST_TRANSITIONS = 16  # past this, conditional expressions read better than more transitions


def spec_of(function: Function, variables: Sequence[str] | None) -> str:
    try:
        return _Translation(function, variables).text()
    except Refusal as refusal:
        raise SpecError(refusal.cause, function.place(function.node), refusal.rewrite) from None
    except RecursionError:
        place = function.place(function.node)
        raise SpecError("this function nests too deeply", place, "Make it flatter.") from None


class _Translation:
    def __init__(self, function: Function, variables: Sequence[str] | None) -> None:
        self.function, self.chosen = function, variables
        declared = reading.parameters_of(function.node)
        self.parameters = {one.arg: annotated(one.annotation, function) for one in declared}
        self.fixed = {name for name, one in self.parameters.items() if one.kind in ("int", "set")}
        if function.node.args.vararg or function.node.args.kwarg:
            raise Refusal("a constraint has no * or ** parameters", "Name each parameter.")
        for name in variables or ():
            if name not in self.parameters:
                hint = (
                    did_you_mean(name, self.parameters) or f"It has {', '.join(self.parameters)}."
                )
                raise ArgumentError(f"the function has no parameter {name!r}. {hint}")

    def text(self) -> str:
        while True:
            try:
                return Writer(self._best()).text()
            except UsedAs as use:
                self._learn(use.parameter, use.kind)

    def _learn(self, name: str, kind: str) -> None:
        order = [None, "set", "int[]", "int[][]"]
        known = self.parameters.get(name)
        if not known or name in self.fixed or order.index(kind) <= order.index(known.kind):
            raise Refusal(
                f"`{name.partition('@')[0]}` is used as a sequence, but it is not one",
                "Annotate a sequence as list[int], and a table as list[list[int]].",
            )
        self.parameters[name] = known._replace(kind=kind)

    def kinds(self) -> dict[str, str]:
        kinds = {name: one.kind or "int" for name, one in self.parameters.items()}
        lists = [name for name, kind in kinds.items() if kind == "int[]"]
        lists += [name for name, kind in kinds.items() if kind == "set" and name not in self.fixed]
        for name in lists[:1] if self.chosen is None else self.chosen:
            if kinds[name] == "int[][]" or (kinds[name] == "set" and name in self.fixed):
                raise Refusal(f"`{name}` cannot be a variable", "Use an integer or a flat list.")
            kinds[name] = "var" if kinds[name] in ("int", "var") else "var[]"
        return kinds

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
        if isinstance(draft, Exception):
            raise draft
        if self.chosen is None and not any(k.startswith("var") for k in self.kinds().values()):
            raise Refusal("no parameter is a sequence", "Name the variables with variables=.")
        draft.requires = requires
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
                draft, cost = Run(
                    self.function, self.parameters, self.kinds(), requires, merging
                ).draft()
            except (SpecError, Refusal) as error:
                found = found or (error, float("inf"))
                continue
            found = draft, cost
            if all(len(rules(scan.tree)) <= _MOST_TRANSITIONS for scan in draft.scans):
                break
        assert found is not None
        return found
