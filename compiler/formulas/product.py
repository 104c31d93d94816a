"""The product automaton as calls use it: only while it is small, and takes the call."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from ...automata.automaton import Automaton, Conjunction
from ...automata.transform.product.conjoin import conjoin
from ...base.errors import ArgumentError, LimitError
from ...base.limits import limit
from ...base.memo import memoised, memoised_method
from ...runtime.core.sequence import Domains
from ..graph.table import Passes
from ..graph.tables import Tables
from .instance import Compiled

# A product may take one part in so many of `expression_size`. A larger one takes seconds to build
# and lower, where the parts' graphs are ready at once.
SHARE = 10


class _CompiledProduct(Compiled):
    def __init__(self, conjunction: Conjunction, parts: Sequence[Automaton], budget: int) -> None:
        super().__init__(conjoin(conjunction, parts, budget))
        self._recipe = conjunction, tuple(parts), budget
        self.tables = _ProductTables(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return _CompiledProduct, self._recipe

    @memoised_method(4)
    def unguarded(self) -> Compiled | None:
        """The product that does not ask for the position before it evaluates a letter.

        A fast path needs all steps alike, and its table is dropped anyway if a step raises.
        """
        if any(scan.position for scan in self.automaton.scans):
            with suppress(LimitError):
                automaton = conjoin(*self._recipe, guarded=False)
                return None if automaton.scans == self.automaton.scans else Compiled(automaton)
        return None


class _ProductTables(Tables):
    spec: _CompiledProduct  # pyright: ignore[reportIncompatibleVariableOverride]

    def passes(self, arguments: Mapping[str, Any], sequence: Domains) -> Passes | None:
        spec = self.spec.unguarded() or self.spec
        return Tables.passes(spec.tables, arguments, sequence) if lowers(spec, arguments) else None


def lowers(product: Compiled, arguments: Mapping[str, Any]) -> bool:
    """Whether it fits with its loops written out. It repeats each loop of a part many times."""
    shape: list[Any] = []
    for argument in product.automaton.arguments:
        value = None if argument.kind == "var" else arguments[argument.name]
        shape.append(range(len(arguments[argument.name])) if argument.kind == "var[]" else value)
    return _lowers_in_shape(product, *shape)


@memoised(256)
def _lowers_in_shape(product: Compiled, *shape: Any) -> bool:
    names = (argument.name for argument in product.automaton.arguments)
    try:
        product.draft(dict(zip(names, shape, strict=True)))
    except LimitError:
        return False
    return True


def product_within(
    conjunction: Conjunction, parts: Sequence[Automaton], share: int = SHARE
) -> Compiled | None:
    """The product automaton, or None as soon as it passes its share of `expression_size`."""
    try:
        return _CompiledProduct(conjunction, parts, limit("expression_size") // share)
    except LimitError:
        return None


def takes_call(product: Compiled, arguments: Mapping[str, Any]) -> bool:
    """A product refuses some calls that its parts take: unequal sequences, too short to be read."""
    try:
        product.check_call(arguments)
    except (ArgumentError, LimitError):
        return False
    return True
