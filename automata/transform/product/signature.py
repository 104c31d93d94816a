"""The joint signature of two scans in step (slide 30): a letter for each pair of letters.

The pairs stand in lexicographic order, each under `first and second`. The first pair that holds
is then made of each part's first letter that holds, so no condition needs a negation.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from math import prod

from ....base.limits import exceeded, limit
from ....runtime.core.domain import EVERYTHING, Domain
from ....runtime.core.partition import partition
from ... import expressions as e
from ...analysis.labels import named
from ...automaton import Enum, Letter, Scan
from ...evaluation import Names, condition
from ..substitute import all_of, fresh

_MOST_TRIALS = 200_000  # conditions evaluated in the search for pairs that cannot occur


def with_letters(scan: Scan, enums: Mapping[str, Enum]) -> Scan:
    """The scan with a letter for each class of values that its transitions treat alike."""
    if scan.letters:
        return scan
    labels = list(dict.fromkeys(t.on for t in scan.transitions if isinstance(t.on, Domain)))
    alike = partition(labels, rest=True)
    # The widest class needs no condition. Of two as wide, it is the one in the earlier label.
    rest = alike.pop(min(alike, key=lambda owners: (-alike[owners].size, *owners, len(labels))))
    classes = sorted(alike.values(), key=lambda values: values.min)
    letters: dict[str, Letter] = {}
    for values in classes:
        letter = _value_letter(scan.names[0], values, enums.get(scan.names[0]))
        name = fresh(letter.name, letters)
        letters[name] = replace(letter, name=name)
    other = "other" if classes else ""
    letters[other] = Letter(other, None)
    members = dict(zip(letters, [*classes, rest], strict=True))
    spelled = {on: tuple(name for name in letters if members[name] & on) for on in labels}
    transitions = tuple(
        replace(t, on=spelled[t.on]) if isinstance(t.on, Domain) else t for t in scan.transitions
    )
    return replace(scan, letters=tuple(letters.values()), transitions=transitions)


def _value_letter(name: str, values: Domain, enum: Enum | None) -> Letter:
    first = named(values.min, enum)
    word = first.name or str(first.value).replace("-", "minus")
    if values.size == 1:
        return Letter(f"is_{word}", e.Compare(("==",), (e.Name(name), first)))
    items = [
        named(low, enum) if low == high else e.Span(named(low, enum), named(high, enum))
        for low, high in values.intervals
    ]
    return Letter(f"like_{word}", e.Member(e.Name(name), e.SetOf(tuple(items))))


def joint_letters(
    first: Sequence[Letter], second: Sequence[Letter], enums: Mapping[str, Enum]
) -> dict[tuple[int, int], Letter]:
    """The letter of each pair of letter numbers that may occur. `enums` is by scanned name."""
    if len(first) * len(second) > limit("expression_size"):
        raise exceeded("expression_size", "the joint signature")
    letters: dict[tuple[int, int], Letter] = {}
    names: set[str] = set()
    for i, j in sorted(_possible(first, second, enums)) or [(0, 0)]:
        a, b = first[i], second[j]
        name = fresh("_".join(filter(None, dict.fromkeys((a.name, b.name)))), names)
        names.add(name)
        letters[i, j] = Letter(name, all_of([a.condition, b.condition]))
    return letters


def _possible(
    first: Sequence[Letter], second: Sequence[Letter], enums: Mapping[str, Enum]
) -> set[tuple[int, int]]:
    """The pairs that are not proved impossible.

    A condition that only compares names and numbers depends on their order alone, so a few values
    round each number show all that it can do. Any other condition may be true or false, but has
    the same truth in both parts.
    """
    ones, others = ([letter.condition for letter in letters] for letters in (first, second))
    orders = {c for c in ones + others if c is not None and _is_about_order(c)}
    samples = _samples(orders, enums)
    if (len(ones) + len(others)) * prod(values.size for values in samples.values()) > _MOST_TRIALS:
        orders, samples = set(), {}
    tests = [
        [condition(c) if c is None or c in orders else None for c in side]
        for side in (ones, others)
    ]
    points = (dict(zip(samples, values, strict=True)) for values in product(*samples.values()))
    readable = {tuple(_candidates(side, point) for side in tests) for point in points}
    # A pair is never read if one letter's condition also stands before the other letter.
    in_ones, in_others = _first_places(ones), _first_places(others)
    return {
        (i, j)
        for candidates in readable
        for i, j in product(*candidates)
        if in_others.get(ones[i], j) >= j and in_ones.get(others[j], i) >= i
    }


def _samples(orders: set[e.Expression], enums: Mapping[str, Enum]) -> dict[str, Domain]:
    """For each name, enough values to put the names and the numbers in every order."""
    names = sorted(set().union(*map(e.free_names, orders)))
    numbers = {n.value for c in orders for n in e.walk(c) if isinstance(n, e.Number)} or {0}
    reach = len(names)
    near = Domain(n + k for n in numbers for k in range(-reach, reach + 1) if n + k in EVERYTHING)
    sizes = {name: len(enums[name].members) for name in names if name in enums}
    if sizes:
        near |= range(-reach, max(sizes.values()) + reach)
    return {name: Domain(range(sizes[name])) if name in sizes else near for name in names}


def _candidates(tests: Sequence[Callable[[Names], object] | None], point: Names) -> tuple[int, ...]:
    """The letters that may be the first to hold at a point. A test of None may go either way."""
    found = []
    for number, test in enumerate(tests):
        if test is None:
            found.append(number)
        elif test(point):
            return (*found, number)
    return tuple(found)


def _first_places(conditions: Sequence[e.Expression | None]) -> dict[e.Expression | None, int]:
    return {test: place for place, test in reversed(list(enumerate(conditions)))}


def _is_about_order(expression: e.Expression) -> bool:
    match expression:
        case e.Logic() | e.Unary("not"):
            return all(map(_is_about_order, e.children(expression)))
        case e.Compare(_, operands):
            return all(isinstance(operand, e.Name | e.Number) for operand in operands)
        case e.Member(e.Name(), collection):
            literal = e.SetOf | e.ListOf | e.Span | e.Number
            return all(isinstance(part, literal) for part in e.walk(collection))
    return False
