"""The conjunction of formulas: one product automaton if it is small, else a product of graphs.

Either way a conjunction keeps its parts. They define what it means, and `conjuncts` lists them.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from ...automata.automaton import Argument, Automaton, Conjunction, Part
from ...automata.expressions import Name
from ...automata.transform.substitute import fresh
from ...base.errors import LimitError, Overflow
from ...base.memo import memoised
from ...base.shares import ANY_PRODUCT, QUICK_PRODUCT, SMALL_GRAPH, Share, first_that_fits, within
from ...runtime.core.domain import Domain
from ...runtime.graph.minimise import minimised
from ..graph.algebra import interleaved, joined, joined_outlines, without_solutions
from ..interfaces import Formula, PostedNetwork, Rejection
from ..ir.outline import Outline
from ..ir.unrolled import Unrolled
from ..strategy import post
from .instance import Compiled, Instance
from .product import lowers, product_within, takes_call

if TYPE_CHECKING:
    from ...runtime.engine.engine import Engine

Answer = TypeVar("Answer")


class Placed(NamedTuple):
    """A formula whose variable v is variable `variables[v]` of the conjunction."""

    formula: Formula
    variables: Sequence[int]

    def holds(self, values: Sequence[int]) -> bool:
        return self.formula.holds([values[v] for v in self.variables])

    def unroll(self, domains: Sequence[Domain], order: Sequence[int] | None) -> Unrolled:
        own = {variable: v for v, variable in enumerate(self.variables)}
        inner_order = None if order is None else [own[v] for v in order if v in own]
        inner = self.formula.unroll([domains[v] for v in self.variables], inner_order)
        variables = [self.variables[v] for v in inner.variables]
        return Unrolled(minimised(inner.graph), variables, inner.classes, inner.deterministic)


class Conjunct(NamedTuple):
    """A part that is no conjunction. Its variable v is variable `variables[v]` of the whole.

    The `formula` of a spec is an Instance, which has its automaton and its arguments. `name` is the
    spec's, such as "runs", "runs_2" or "employee.runs", and "" for a part that is no spec.
    """

    name: str
    formula: Formula
    variables: Sequence[int]


def conjuncts(formula: Formula) -> list[Conjunct]:
    """The parts of a conjunction, written with `and` or `&` and however nested; else none."""
    found: list[Conjunct] = []
    taken: set[str] = set()
    for part in _flattened(formula.parts) if isinstance(formula, Conjoined) else ():
        found.append(part._replace(name=part.name and fresh(part.name, taken)))
        taken.add(found[-1].name)
    return found


def _flattened(parts: Sequence[Placed]) -> Iterator[Conjunct]:
    for formula, own in parts:
        if isinstance(formula, Conjoined):
            for name, inner, variables in _flattened(formula.parts):
                name = f"{formula.name}.{name}" if formula.name else name
                yield Conjunct(name, inner, [own[v] for v in variables])
        else:
            name = formula.automaton.name if isinstance(formula, Instance) else ""
            yield Conjunct(name, formula, own)


def conjoined(first: Placed, second: Placed, size: int) -> Formula:
    """The conjunction over `size` variables."""
    return _product_instance((first, second), size) or SideBySide((first, second))


def as_one_automaton(formula: Formula) -> Formula:
    """For what follows one automaton's steps: the call of the product, even of a large one.

    A formula that has no product comes back as it is.
    """
    return (formula.product() or formula) if isinstance(formula, SideBySide) else formula


class Conjoined(Formula):
    """`name` is that of a conjunction in the language, and "" for one made with `&`.

    `texts` are the specs of one in the language as they were written: its own, then its parts'.
    """

    parts: Sequence[Placed]
    name = ""
    texts: Sequence[str] = ()

    def holds(self, values: Sequence[int]) -> bool:
        return all(part.holds(values) for part in self.parts)

    def why_rejected(self, values: Sequence[int]) -> Rejection | None:
        return self._first_words(
            values, lambda part, own: None if part.holds(own) else part.why_rejected(own)
        )

    def dead_run(self, domains: Sequence[Domain]) -> Rejection | None:
        return self._first_words(domains, lambda part, own: part.dead_run(own))

    def _first_words(
        self, items: Sequence[Any], ask: Callable[[Formula, list[Any]], Rejection | None]
    ) -> Rejection | None:
        """Those of the first part that has any, after its name."""
        for name, part, variables in conjuncts(self):
            if found := ask(part, [items[v] for v in variables]):
                return found._replace(text=f"{name}: {found.text}") if name else found
        return None

    @property
    def title(self) -> str:
        return self.name

    @property
    def meaning(self) -> Hashable:
        return tuple([(part.meaning, tuple(variables)) for part, variables in self.parts])

    def implied(self) -> Sequence[tuple[Formula, Sequence[int]]]:
        return [(part, variables) for _, part, variables in conjuncts(self)]

    def _post_parts(self, engine: Engine, variables: Sequence[int]) -> None:
        for _, formula, own in conjuncts(self):
            post(formula, engine, [variables[v] for v in own], "auto")


class Product(Conjoined, Instance):
    """The call of a product automaton. The parts answer wherever the product cannot."""

    def __init__(
        self,
        compiled: Compiled,
        arguments: Mapping[str, Any],
        size: int,
        parts: Sequence[Placed],
        name: str = "",
    ) -> None:
        Instance.__init__(self, compiled, arguments, size)
        self.parts, self.name = parts, name

    @property
    def title(self) -> str:
        return self.automaton.name

    def unroll(
        self,
        domains: Sequence[Domain],
        order: Sequence[int] | None = None,
        labelled: bool = False,
    ) -> Unrolled:
        if labelled:  # a picture names the product's states
            return super().unroll(domains, order, labelled)
        return self._or_by_parts(
            lambda: Instance.unroll(self, domains, order),
            lambda parts: parts.unroll(domains, order),
        )

    def outline(self, domains: Sequence[Domain]) -> Outline:
        tabled = lowers(self.compiled, self.arguments) and self.tabled(domains)
        return tabled or _outline_by_parts(self, domains)

    def filtered(self, domains: Sequence[Domain]) -> list[Domain] | None:
        return self._or_by_parts(
            lambda: Instance.filtered(self, domains), lambda parts: parts.filtered(domains)
        )

    def _or_by_parts(
        self, by_product: Callable[[], Answer], by_parts: Callable[[Formula], Answer]
    ) -> Answer:
        if lowers(self.compiled, self.arguments):
            try:
                return by_product()
            except LimitError as error:
                # The product tries a part's later guards where another part has no transition, so
                # it can meet an overflow that no part meets.
                if not isinstance(error, Overflow):
                    raise
        return by_parts(SideBySide(self.parts))

    def post_network(self, engine: Engine, variables: Sequence[int]) -> PostedNetwork:
        """A part alone may still be exact, and so remove what the product's network keeps."""
        self._post_parts(engine, variables)
        if not lowers(self.compiled, self.arguments):
            return PostedNetwork()
        return super().post_network(engine, variables)


def _product_instance(
    parts: Sequence[Placed], size: int, share: Share = QUICK_PRODUCT
) -> Product | None:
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
    compiled = _product(tuple(automata), tuple(arguments.values()), tuple(bindings), share)
    if compiled is None or not takes_call(compiled, values):
        return None
    return Product(compiled, values, size, parts)


@memoised(64)
def _product(
    automata: tuple[Automaton, ...],
    arguments: tuple[Argument, ...],
    bindings: tuple[tuple[str, ...], ...],
    share: Share,
) -> Compiled | None:
    named = zip(automata, bindings, strict=True)
    parts = tuple(Part(automaton.name, tuple(map(Name, names))) for automaton, names in named)
    name = "_and_".join(part.name for part in parts)
    product = product_within(Conjunction(name, arguments, parts), automata, share)
    longest = max(len(automaton.scans) for automaton in automata)
    return product if product and len(product.automaton.scans) == longest else None


class SideBySide(Conjoined):
    """Exact by the product of the parts' graphs. Past the budget, each part propagates alone."""

    def __init__(self, parts: Sequence[Placed], name: str = "") -> None:
        self.parts, self.name = parts, name

    def product(self) -> Product | None:
        """The call of the product automaton, which may take the whole of `expression_size`."""
        parts = [Placed(as_one_automaton(formula), own) for formula, own in self.parts]
        size = len({variable for part in parts for variable in part.variables})
        return _product_instance(parts, size, ANY_PRODUCT)

    def unroll(
        self,
        domains: Sequence[Domain],
        order: Sequence[int] | None = None,
        labelled: bool = False,
    ) -> Unrolled:
        try:
            return _in_turn(self.parts, domains, order)
        except LimitError:
            # Even an overflow may come only from values that a later part rules out.
            return _in_turn(self.parts[::-1], domains, order)

    def outline(self, domains: Sequence[Domain]) -> Outline:
        try:
            return _outline_by_parts(self, domains)
        except Overflow:
            raise
        except LimitError:
            # The product automaton reaches only the states that its parts reach together.
            if (product := self.product()) and (tabled := product.tabled(domains)):
                return tabled
            raise

    def post_network(self, engine: Engine, variables: Sequence[int]) -> PostedNetwork:
        self._post_parts(engine, variables)
        return PostedNetwork()


def _outline_by_parts(whole: Conjoined, domains: Sequence[Domain]) -> Outline:
    """Where the graph is not small, the product of the parts' outlines, with all their totals."""

    def with_totals() -> Outline | None:
        outlines = []
        for part, own in whole.implied():
            try:
                outlines.append((part.outline([domains[v] for v in own]), own))
            except LimitError:  # even an overflow may come from values that another part rules out
                return None
        has_totals = any(outline.problem.totals for outline, _ in outlines)
        return joined_outlines(outlines, domains) if has_totals else None

    unrolled = partial(Formula.outline, whole, domains)
    return first_that_fits(within(SMALL_GRAPH, unrolled), with_totals, last=unrolled)


def _in_turn(
    parts: Sequence[Placed], domains: Sequence[Domain], order: Sequence[int] | None
) -> Unrolled:
    """Each part unrolls within what those before it leave, and in their order."""
    whole, narrowed = parts[0].unroll(domains, order), list(domains)
    for number, part in enumerate(parts[1:]):
        if number:
            whole = replace(whole, graph=minimised(whole.graph))
        left = replace(whole, variables=range(len(whole.variables))).filtered()
        if left is None:
            return without_solutions(range(len(domains)) if order is None else order)
        for variable, domain in zip(whole.variables, left, strict=True):
            narrowed[variable] = domain
        following = part.unroll(narrowed, order)
        theirs = set(following.variables)
        if order is None:
            common = interleaved(whole.variables, following.variables)
            if [v for v in common if v in theirs] != following.variables:
                following = part.unroll(narrowed, common)
        else:
            present = theirs.union(whole.variables)
            common = [v for v in order if v in present]
        whole = joined(whole, following, common)
    return whole
