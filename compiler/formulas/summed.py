"""The outline of a spec, or of a conjunction, in which some results stay out of the nodes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress

from ...base.errors import LimitError
from ...base.shares import SMALL_BANDS
from ...runtime.core.domain import Domain, single
from ..graph.algebra import joined_outlines
from ..graph.tables.sums import Summed, summed_table
from ..interfaces import Formula
from .conjunction import Conjunct, conjuncts
from .instance import Instance


def summed(
    formula: Formula, domains: Sequence[Domain], rated: Collection[int], idle: Collection[int]
) -> Summed | None:
    """With as many of the `rated` variables summed as can be, and of the `idle` ones, whose values
    do not matter, left vague. None where that is none of them."""
    with suppress(LimitError):  # even an overflow: the plain outline will meet one that is real
        if (parts := conjuncts(formula)) and (found := _by_parts(parts, domains, rated, idle)):
            return found
    with suppress(LimitError):
        if isinstance(formula, Instance):
            found = summed_table(formula, domains, rated) if rated else None
            return found or _banded(formula, domains, idle)
    return None


def _banded(call: Instance, domains: Sequence[Domain], idle: Collection[int]) -> Summed | None:
    results = tuple(call.arguments[one.argument] for one in call.automaton.returns)
    if not results or not set(results).issubset(idle):
        return None
    outline = call.compiled.tables.banded(call, domains)
    is_large = outline and outline.problem.graph.arc_count > SMALL_BANDS.room()
    return Summed(outline, {}, results) if outline and is_large else None


def _by_parts(
    parts: Sequence[Conjunct],
    domains: Sequence[Domain],
    rated: Collection[int],
    idle: Collection[int],
) -> Summed | None:
    """A variable that two parts share must stay on arcs, where they can agree on it."""
    uses = Counter(variable for part in parts for variable in part.variables)

    def private(some: Collection[int], own: Sequence[int]) -> list[int]:
        return [k for k, variable in enumerate(own) if variable in some and uses[variable] == 1]

    found = [
        summed(part, [domains[v] for v in own], private(rated, own), private(idle, own))
        for _, part, own in parts
    ]
    if not any(found):
        return None
    outlines, totals, vague, before = [], {}, [], 0
    for (_, part, own), one in zip(parts, found, strict=True):
        one = one or Summed(part.outline([domains[v] for v in own]), {})
        outlines.append((one.outline, own))
        totals |= {own[variable]: before + total for variable, total in one.totals.items()}
        vague += [own[variable] for variable in one.vague]
        before += one.outline.problem.totals
    within = [single(0) if v in totals else domain for v, domain in enumerate(domains)]
    whole = joined_outlines(outlines, within)
    return whole and Summed(whole, totals, tuple(vague))
