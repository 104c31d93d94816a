"""What a variable may be once its given domain is set aside.

Any integer, if the graph can afford that. A step that compares or adds values must tell them all
apart, so the next best is a range round the values that the call was given.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import starmap
from typing import NamedTuple, TypeVar

from ...base.limits import limit, limits
from ...runtime.core.domain import EVERYTHING, Domain, union
from ..distances import changeable, reads_one_at_a_time
from ..scope import Scope

Answer = TypeVar("Answer")

_WIDEST_MARGIN = 16


class Relaxation(NamedTuple):
    """The values for the positions of sequences, and for the other variables."""

    positions: Domain
    others: Domain

    def domains(self, scope: Scope, given: Sequence[Domain]) -> list[Domain]:
        moving = changeable(scope)
        return [
            domain | range(len(enum.members)) if enum else self[variable not in moving]
            for variable, (domain, enum) in enumerate(
                zip(given, scope.variable_enums(), strict=True)
            )
        ]


def relaxations(scope: Scope, given: Sequence[Domain]) -> list[Relaxation]:
    """The widest first. In the last, positions keep to the values that some position was given."""
    moving = changeable(scope)
    positions = union([given[v] for v in moving])
    others = union([domain for v, domain in enumerate(given) if v not in moving])
    # With a margin of n, n values can lie in any order on either side of those given.
    margins = [min(len(given), _WIDEST_MARGIN), 1]
    choices = [EVERYTHING, *(around(positions, margin) for margin in margins), positions]
    nearby = (
        around(others | positions, min(len(given), 4 * _WIDEST_MARGIN)) if others else EVERYTHING
    )
    pairs = ((some, rest) for some in choices for rest in (EVERYTHING, nearby))
    return list(dict.fromkeys(starmap(Relaxation, pairs)))


def around(values: Domain, margin: int) -> Domain:
    low, high = (values.low, values.high) if values else (0, 0)
    return Domain.between(max(low - margin, EVERYTHING.low), min(high + margin, EVERYTHING.high))


def widest(
    scope: Scope, options: Sequence[Relaxation], attempt: Callable[[Relaxation], Answer]
) -> tuple[Relaxation, Answer]:
    """The first relaxation that `attempt` can afford. Only the last may raise."""
    for relaxation in options[:-1]:
        # Steps that read several variables seldom manage all the integers: find that out quickly.
        long_shot = relaxation.positions == EVERYTHING and not reads_one_at_a_time(scope)
        try:
            with limits(graph_size=limit("graph_size") // (400 if long_shot else 8)):
                return relaxation, attempt(relaxation)
        except Exception:  # a limit, an overflow, or a user's relation on values it never expected
            continue
    return options[-1], attempt(options[-1])
