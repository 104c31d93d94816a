"""What a variable may be once its given domain is set aside.

Any integer, if the graph can afford that. A step that compares or adds values must tell them all
apart, so the next best is a range round the values that the call was given.
"""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Mapping, Sequence
from itertools import starmap
from typing import Any, NamedTuple, TypeVar

from ...automata.automaton import Argument
from ...base.errors import ArgumentError
from ...base.shares import ALL_INTEGERS, WIDE_DOMAINS
from ...runtime.core.domain import EMPTY, EVERYTHING, Domain, union
from ..arguments import read_sequence, read_variable
from ..distances import changeable, reads_one_at_a_time
from ..scope import Scope, Scoped

Answer = TypeVar("Answer")
Named = Mapping[int, Domain]  # the relaxed domains that the user named, by variable

_WIDEST_MARGIN = 16


class Relaxation(NamedTuple):
    """The values for the positions of sequences, and for the other variables."""

    positions: Domain
    others: Domain

    def domains(self, scope: Scope, given: Sequence[Domain], named: Named) -> list[Domain]:
        moving = changeable(scope)
        found = [
            domain | range(len(enum.members)) if enum else self[variable not in moving]
            for variable, (domain, enum) in enumerate(
                zip(given, scope.variable_enums(), strict=True)
            )
        ]
        return [named.get(variable, domain) for variable, domain in enumerate(found)]


def named_domains(scope: Scope, given: Sequence[Domain], within: Any) -> Named:
    """The argument `within`: a call on the same arguments, or domains by argument name."""
    if isinstance(within, Scoped):
        within = within.scope.by_name(within.scope.domains())
    if not isinstance(within, Mapping | None):
        raise ArgumentError(
            f"within takes a call, or a dict of domains by name, not {reprlib.repr(within)}"
        )
    found: dict[int, Domain] = {}
    for name, value in (within or {}).items():
        where, argument = scope.lookup(name), Argument(name, "var", scope.enums.get(name))
        if isinstance(where, int):
            where, items = [where], [read_variable(value, argument)]
        else:
            items = read_sequence(value, argument)
            items = items if isinstance(items, list) else items.tolist()
        if len(items) != len(where):
            raise ArgumentError(f"within: {name} has {len(where)} positions, not {len(items)}")
        for variable, item in zip(where, items, strict=True):
            found[variable] = wide = item if isinstance(item, Domain) else item.domain
            if given[variable] - wide:
                raise ArgumentError(
                    f"within: {scope.labels()[variable]} is in {given[variable]} in this call, "
                    f"which is not within {wide}"
                )
    return found


def relaxations(scope: Scope, given: Sequence[Domain], named: Named) -> list[Relaxation]:
    """The widest first. In the last, positions keep to the values that some position was given."""
    if len(named) == len(given):
        return [Relaxation(EMPTY, EMPTY)]
    moving = changeable(scope)
    positions = union([given[v] for v in moving])
    others = union([domain for v, domain in enumerate(given) if v not in moving])
    # With a margin of n, n values can lie in any order on either side of those given.
    margins = [min(len(given), _WIDEST_MARGIN), 1]
    choices = [EVERYTHING, *(around(positions, margin) for margin in margins), positions]
    choices = [positions] if moving <= named.keys() else choices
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
            with (ALL_INTEGERS if long_shot else WIDE_DOMAINS).held():
                return relaxation, attempt(relaxation)
        except Exception:  # a limit, an overflow, or a user's relation on values it never expected
            continue
    return options[-1], attempt(options[-1])
