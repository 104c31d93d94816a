"""The product automaton as calls use it: only while it is small, and takes the call."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ...automata.automaton import Automaton, Conjunction
from ...automata.transform.product.conjoin import conjoin
from ...base.errors import ArgumentError, LimitError
from ...base.memo import memoised
from ...base.shares import QUICK_PRODUCT, Share
from .instance import Compiled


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
    conjunction: Conjunction, parts: Sequence[Automaton], share: Share = QUICK_PRODUCT
) -> Compiled | None:
    """The product automaton, or None as soon as it passes its share of `expression_size`."""
    try:
        return Compiled(conjoin(conjunction, parts, share.room()))
    except LimitError:
        return None


def takes_call(product: Compiled, arguments: Mapping[str, Any]) -> bool:
    """A product refuses some calls that its parts take: unequal sequences, too short to be read."""
    try:
        product.check_call(arguments)
    except (ArgumentError, LimitError):
        return False
    return True
