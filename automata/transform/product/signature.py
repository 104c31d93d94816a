"""The joint signature of two scans in step (slide 30): a letter for each pair of letters.

The pairs stand in lexicographic order, each under `first and second`. The first pair that holds
is then made of each part's first letter that holds, so no condition needs a negation.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product

from ....base.limits import exceeded, limit
from ....runtime.core.domain import EVERYTHING, Domain
from ... import expressions as e
from ...automaton import Enum, Letter, Scan
from ...evaluation import condition
from ..substitute import all_of, fresh

_MOST_TRIALS = 200_000  # conditions evaluated in the search for pairs that cannot occur


def with_letters(scan: Scan, enums: Mapping[str, Enum]) -> Scan:
    """The scan with a letter for each class of values that its transitions treat alike."""
    if scan.letters:
        return scan
    labels = list(dict.fromkeys(t.on for t in scan.transitions if isinstance(t.on, Domain)))
    classes = [EVERYTHING]
    for values in labels:
        classes = [part for old in classes for part in (old & values, old - values) if part]
    # The widest class, which has the values that no transition names, needs no condition.
    rest = max(classes, key=lambda values: values.size)
    classes = sorted((values for values in classes if values is not rest), key=lambda d: d.min)
    letters: dict[str, Letter] = {}
    for values in classes:
        letter = _value_letter(scan.names[0], values, enums.get(scan.names[0]))
        name = fresh(letter.name, letters)
        letters[name] = replace(letter, name=name)
    other = "other" if classes else ""
    letters[other] = Letter(other, None)
    members = dict(zip(letters, [*classes, rest], strict=True))
    named = {on: tuple(name for name in letters if members[name] & on) for on in labels}
    transitions = tuple(
        replace(t, on=named[t.on]) if isinstance(t.on, Domain) else t for t in scan.transitions
    )
    return replace(scan, letters=tuple(letters.values()), transitions=transitions)


def _value_letter(name: str, values: Domain, enum: Enum | None) -> Letter:
    def number(value: int) -> e.Number:
        return e.Number(
            value, enum.members[value] if enum and 0 <= value < len(enum.members) else None
        )

    first = number(values.min)
    word = first.name or str(first.value).replace("-", "minus")
    if values.size == 1:
        return Letter(f"is_{word}", e.Compare(("==",), (e.Name(name), first)))
    items = [
        number(low) if low == high else e.Span(number(low), number(high))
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
    sides = [[letter.condition for letter in letters] for letters in (first, second)]
    orders = {c for side in sides for c in side if c is not None and _is_about_order(c)}
    names = sorted(set().union(*map(e.free_names, orders)))
    numbers = {n.value for c in orders for n in e.walk(c) if isinstance(n, e.Number)} or {0}
    near = Domain(
        n + k for n in numbers for k in range(-len(names), len(names) + 1) if n + k in EVERYTHING
    )
    samples = [Domain(range(len(enums[n].members))) if n in enums else near for n in names]
    if any(name in enums for name in names):
        highest = max(len(enums[name].members) for name in names if name in enums)
        near |= range(-len(names), highest + len(names))
        samples = [sample if n in enums else near for n, sample in zip(names, samples, strict=True)]
    trials = len(first) + len(second)
    for sample in samples:
        trials *= sample.size
    if trials > _MOST_TRIALS:
        orders, names, samples = set(), [], []
    tests = [[(condition(c), c is None or c in orders) for c in side] for side in sides]
    readable = set()
    for values in product(*samples):
        point = dict(zip(names, values, strict=True))
        candidates: list[list[int]] = [[], []]
        for side, found in zip(tests, candidates, strict=True):
            for k, (test, known) in enumerate(side):
                if not known or test(point):
                    found.append(k)
                    if known:
                        break
        readable.add(tuple(map(tuple, candidates)))
    place_a, place_b = ({c: k for k, c in reversed(list(enumerate(side)))} for side in sides)
    return {
        (i, j)
        for ones, others in readable
        for i, j in product(ones, others)
        if place_b.get(sides[0][i], j) >= j and place_a.get(sides[1][j], i) >= i
    }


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
