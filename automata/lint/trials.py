"""Plausible arguments for a spec, made from its own numbers and examples, for a bounded search."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import count, permutations
from random import Random
from typing import Any, NamedTuple

from ...base.errors import Error
from ...runtime.core.domain import Domain
from .. import expressions as e
from ..automaton import Argument, Automaton
from ..evaluation import Undefined, evaluate
from ..scans import check_call

_LONGEST = 1_500


class Trial(NamedTuple):
    """Well-formed ground arguments, values to try for each variable, and rarer ones."""

    arguments: dict[str, Any]
    values: Sequence[int] = ()
    rare: Sequence[int] = ()


def numbers_in(automaton: Automaton) -> list[int]:
    """The integers that the spec's expressions and labels mention, the smallest first."""
    nodes = (node for whole in automaton.expressions() for node in e.walk(whole))
    found = set()
    for node in nodes:
        if all(isinstance(part, e.Number | e.Binary) for part in e.walk(node)):
            with suppress(Undefined, Error):
                found.add(evaluate(node, {}))
    for scan in automaton.scans:
        labels = {t.on.intervals for t in scan.transitions if isinstance(t.on, Domain)}
        found |= {end for spans in labels for span in spans for end in span}
    return sorted(found, key=lambda value: (abs(value), value < 0))


def trials(automaton: Automaton) -> Iterator[Trial | None]:
    """An endless series, the same each time, that starts short. None is a failed attempt."""
    maker = _Maker(automaton)
    for round_number in count():
        for length in maker.lengths(round_number):
            yield maker.trial(length, plain=round_number == 0)


class _Maker:
    def __init__(self, automaton: Automaton) -> None:
        self.automaton = automaton
        self.random = Random(0)
        self.numbers = numbers_in(automaton)
        readings = [reading for scan in automaton.scans for reading in scan.readings]
        sizing = [*automaton.requires, *(p for r in readings for p in (r.width, r.step))]
        nodes = (node for whole in sizing for node in e.walk(whole))
        self.sizes = [node.value for node in nodes if isinstance(node, e.Number)]
        pairs = list(permutations(self.numbers[-12:], 2))
        derived = [v for a, b in pairs for v in (a + b, a - b, a * b, a // (b or 1), -a)]
        self.near = _fitting([value + shift for value in self.numbers for shift in (0, 1, -1)])
        self.rare = _fitting([*self.near, *derived, -1, 3])

    def lengths(self, round_number: int) -> list[int]:
        short = [0, 1, 2, 3, 4, 5, 6]
        if round_number % 4 != 1:
            return short
        counts = [n for n in (*self.numbers, *self.sizes) if 0 < n <= _LONGEST]
        most = max(counts, default=0) + min(len(self.automaton.states), _LONGEST)
        near = [n + self.random.randint(0, 2) for n in counts[-3:]]
        exact = [n for n in self.sizes if 6 < n <= _LONGEST]
        return [*short, *exact[:3], *near, most + 8 * self.random.randint(1, 3)]

    def trial(self, length: int, plain: bool) -> Trial | None:
        random, examples = self.random, self.automaton.examples
        for attempt in range(20):
            base = random.choice(examples).arguments if examples else {}
            change = 0 if plain and not attempt else random.choice([0, 0.3, 1])
            values = self._values(base, plain)
            # Constants often have to be equally long, or to fit in a short sequence.
            rows = random.choice([length, length, 1, 2])
            small = random.choice([values, values, [0], [0, 1]])
            arguments = {
                argument.name: base[argument.name]
                if base and argument.kind != "var[]" and random.random() >= change
                else self._argument(argument, length, values, base)
                if argument.is_variable
                else self._argument(argument, rows, small, base)
                for argument in self.automaton.arguments
            }
            try:
                check_call(self.automaton, arguments)
            except Error:
                continue
            scalars = [value for value in arguments.values() if isinstance(value, int)]
            near = [value + random.randint(-1, 1) for value in scalars]
            return Trial(
                arguments, _fitting([*values, *scalars[:4], *near[:2]]), () if plain else self.rare
            )
        return None

    def _values(self, example: Mapping[str, Any], plain: bool) -> list[int]:
        random = self.random
        if plain:
            return _fitting([0, 1, 2, *self.numbers[:5], *self.near])[:10]
        pools = [range(-2, 7), self.near, list(_integers(list(example.values())))]
        drawn = [v for pool in pools for v in random.sample(pool, min(len(pool), 2))]
        return _fitting([1, *drawn, random.randint(-20, 100)])

    def _argument(
        self, argument: Argument, length: int, values: Sequence[int], example: Mapping[str, Any]
    ) -> Any:
        random = self.random
        if argument.enum:
            values = range(len(argument.enum.members))

        def row(usual: int) -> list[int]:
            own = len(example.get(argument.name, range(usual)))
            size = random.choice([usual, usual, usual, own, random.randint(0, 4)])
            return random.choices(values, k=size)

        match argument.kind:
            case "op":
                return random.choice(list(e.COMPARISONS))
            case "set":
                return Domain(random.choices(values, k=random.randint(0, 3)))
            case "int[][]":
                return [row(2) for _ in range(random.randint(1, 3))]
            case "var[]" | "int[]":
                return row(length)
        small = random.randint(0, min(length, 4) + 1)
        return random.choice(values if argument.enum or random.random() < 0.5 else [small])


def _fitting(values: Sequence[int]) -> list[int]:
    return [value for value in dict.fromkeys(values) if -(2**63) <= value < 2**63]


def _integers(value: Any) -> Iterator[int]:
    if isinstance(value, int):
        yield value
    elif isinstance(value, Domain):
        yield from (end for span in value.intervals for end in span)
    elif isinstance(value, list):
        for item in value[:50]:
            yield from _integers(item)
