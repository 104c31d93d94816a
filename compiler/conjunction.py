"""The conjunction of two formulas: one product automaton if possible, else a product of graphs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from ..automata.automaton import Argument, Automaton, Conjunction, Part
from ..automata.expressions import Name
from ..automata.product import conjoin
from ..automata.substitution import fresh
from ..runtime.determinising import minimised
from ..runtime.domain import Domain
from ..runtime.errors import ArgumentError, LimitError
from .compiled import Compiled
from .formula import Formula, PostedNetwork
from .graph_algebra import joined, without_solutions
from .instance import Instance
from .posting import post
from .unrolled import Unrolled

if TYPE_CHECKING:
    from ..runtime.engine import Engine


class Placed(NamedTuple):
    """A formula whose variable v is variable `variables[v]` of the conjunction."""

    formula: Formula
    variables: Sequence[int]

    def unroll(self, domains: Sequence[Domain], order: Sequence[int] | None) -> Unrolled:
        own = {variable: v for v, variable in enumerate(self.variables)}
        inner_order = None if order is None else [own[v] for v in order if v in own]
        inner = self.formula.unroll([domains[v] for v in self.variables], inner_order)
        variables = [self.variables[v] for v in inner.variables]
        return Unrolled(minimised(inner.graph), variables, inner.classes, inner.deterministic)


def conjoined(first: Placed, second: Placed, size: int) -> Formula:
    """The conjunction over `size` variables."""
    return _product_instance((first, second), size) or SideBySide(first, second)


class Product(Instance):
    """The call of a product automaton, which remembers its parts for when it passes the budget."""

    def __init__(
        self, compiled: Compiled, arguments: Mapping[str, Any], size: int, parts: Sequence[Placed]
    ) -> None:
        super().__init__(compiled, arguments, size)
        self.parts = parts

    def post_network(self, engine: Engine, variables: Sequence[int]) -> PostedNetwork:
        """A part alone may still be exact, and so remove what the product's network keeps."""
        _post_each(self.parts, engine, variables)
        return super().post_network(engine, variables)


def _post_each(parts: Sequence[Placed], engine: Engine, variables: Sequence[int]) -> None:
    for formula, own in parts:
        theirs = [variables[v] for v in own]
        if isinstance(formula, Product | SideBySide):
            _post_each(formula.parts, engine, theirs)
        else:
            post(formula, engine, theirs, "auto")


def _product_instance(parts: Sequence[Placed], size: int) -> Product | None:
    """The call of the product automaton, where both parts are specs that scan in step.

    Scans that would only follow one another are better served by the product of their graphs,
    which reads a shared variable once for both.
    """
    arguments: dict[str, Argument] = {}
    values: dict[str, Any] = {}
    known: dict[tuple[str, Any], str] = {}
    automata, bindings = [], []
    for formula, variables in parts:
        if not isinstance(formula, Instance):
            return None
        given, names = formula.with_items(variables), []
        for argument in formula.automaton.arguments:
            value = given[argument.name]
            key = (argument.kind, tuple(value) if argument.kind == "var[]" else value)
            # Equal numbers stay apart, so that one product serves calls with any constants.
            if key not in known or argument.kind in ("int", "op"):
                known[key] = name = fresh(argument.name, arguments)
                arguments[name], values[name] = replace(argument, name=name), key[1]
            names.append(known[key])
        automata.append(formula.automaton)
        bindings.append(tuple(names))
    compiled = _product(tuple(automata), tuple(arguments.values()), tuple(bindings))
    if compiled is None:
        return None
    try:
        compiled.check_call(values)
    except (ArgumentError, LimitError):  # zipped sequences too short for a window, and unequal
        return None
    return Product(compiled, values, size, parts)


@lru_cache(maxsize=64)
def _product(
    automata: tuple[Automaton, ...],
    arguments: tuple[Argument, ...],
    bindings: tuple[tuple[str, ...], ...],
) -> Compiled | None:
    named = zip(automata, bindings, strict=True)
    parts = tuple(Part(automaton.name, tuple(map(Name, names))) for automaton, names in named)
    name = "_and_".join(part.name for part in parts)
    try:
        product = conjoin(Conjunction(name, arguments, parts), automata)
    except LimitError:
        return None
    in_step = len(product.scans) == max(len(automaton.scans) for automaton in automata)
    return Compiled(product) if in_step else None


class SideBySide(Formula):
    """Exact by the product of the parts' graphs. Past the budget, each part propagates alone."""

    def __init__(self, first: Placed, second: Placed) -> None:
        self.parts = (first, second)

    def holds(self, values: Sequence[int]) -> bool:
        return all(formula.holds([values[v] for v in own]) for formula, own in self.parts)

    def unroll(
        self,
        domains: Sequence[Domain],
        order: Sequence[int] | None = None,
        labelled: bool = False,
    ) -> Unrolled:
        try:
            return self._led_by(*self.parts, domains, order)
        except LimitError as error:
            if error.limit is None:  # an overflow
                raise
            return self._led_by(*reversed(self.parts), domains=domains, order=order)

    @staticmethod
    def _led_by(
        leader: Placed, follower: Placed, domains: Sequence[Domain], order: Sequence[int] | None
    ) -> Unrolled:
        """The follower unrolls within what the leader leaves, and in the leader's order."""
        first = leader.unroll(domains, order)
        left = replace(first, variables=range(len(first.variables))).filtered()
        if left is None:
            return without_solutions(range(len(domains)) if order is None else order)
        narrowed = list(domains)
        for variable, domain in zip(first.variables, left, strict=True):
            narrowed[variable] = domain
        second = follower.unroll(narrowed, order)
        if order is None:
            order, theirs = _interleaved(first.variables, second.variables), set(second.variables)
            if [v for v in order if v in theirs] != second.variables:
                second = follower.unroll(narrowed, order)
        return joined(first, second, order)

    def post_network(self, engine: Engine, variables: Sequence[int]) -> PostedNetwork:
        _post_each(self.parts, engine, variables)
        return PostedNetwork()


def _interleaved(first: Sequence[int], second: Sequence[int]) -> list[int]:
    """The first order, with each other variable just before the next that both have."""
    shared = set(first)
    before: dict[int, list[int]] = {}
    waiting: list[int] = []
    for variable in second:
        if variable in shared:
            before[variable], waiting = waiting, []
        else:
            waiting.append(variable)
    return [v for leader in first for v in (*before.get(leader, ()), leader)] + waiting
