"""The outline of a spec, or of a conjunction, in which some results are totals."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress

from ...base.errors import LimitError
from ...runtime.core.domain import Domain, single
from ..graph.algebra import joined_outlines
from ..graph.tables.sums import Summed, summed_table
from ..interfaces import Formula
from .conjunction import Conjunct, conjuncts
from .instance import Instance


def summed(formula: Formula, domains: Sequence[Domain], wanted: Collection[int]) -> Summed | None:
    """With as many of the wanted variables summed as can be. None where that is none of them."""
    with suppress(LimitError):  # even an overflow: the plain outline will meet one that is real
        if (parts := conjuncts(formula)) and (found := _by_parts(parts, domains, wanted)):
            return found
    with suppress(LimitError):
        return summed_table(formula, domains, wanted) if isinstance(formula, Instance) else None
    return None


def _by_parts(
    parts: Sequence[Conjunct], domains: Sequence[Domain], wanted: Collection[int]
) -> Summed | None:
    """A variable that two parts share must stay on arcs, where they can agree on it."""
    uses = Counter(variable for part in parts for variable in part.variables)
    private = {variable for variable in wanted if uses[variable] == 1}
    found = [
        summed(part, [domains[v] for v in own], [k for k, v in enumerate(own) if v in private])
        for _, part, own in parts
    ]
    if not any(found):
        return None
    outlines, totals, before = [], {}, 0
    for (_, part, own), one in zip(parts, found, strict=True):
        outline, its_totals = one or (part.outline([domains[v] for v in own]), {})
        outlines.append((outline, own))
        totals |= {own[variable]: before + total for variable, total in its_totals.items()}
        before += outline.problem.totals
    within = [single(0) if v in totals else domain for v, domain in enumerate(domains)]
    whole = joined_outlines(outlines, within)
    return whole and Summed(whole, totals)
