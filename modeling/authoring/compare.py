"""A smallest input on which a spec differs from another, or from a Python checker."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ...automata.printing import show_domain
from ...automata.trace import plain_arguments, show_arguments
from ...base.errors import ArgumentError, LimitError
from ...base.limits import exceeded, limit
from ...base.scalars import plain
from ...runtime.core.domain import Domain
from ..constraint import Constraint
from .inputs import Inputs
from .sides import FunctionSide, SpecSide

_QUICK = 10_000  # without a stated length, sizes are tried while they fit in this many inputs
_RUNS = 4  # the most that one input takes
_USUAL_LENGTH = 32
_FEWER = "there are too many inputs: fix some arguments, or name fewer values"


@dataclass(frozen=True)
class Comparison:
    """True when the two agree on every input that was tried.

    Otherwise `arguments` is a smallest input on which they differ, and `verdicts` says which of
    the two holds there. `length` is the longest sequence tried.
    """

    arguments: Mapping[str, Any] | None
    verdicts: tuple[bool, bool] | None
    length: int
    values: Domain
    tried: int
    text: str

    @property
    def same(self) -> bool:
        return self.arguments is None

    def __bool__(self) -> bool:
        return self.same

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return self.text

    def to_json(self) -> dict[str, Any]:
        """The comparison as plain values that `json.dumps` takes."""
        return {
            "same": self.same,
            "arguments": None if self.arguments is None else plain_arguments(self.arguments),
            "verdicts": self.verdicts and list(self.verdicts),
            "length": self.length,
            "values": list(self.values),
            "tried": self.tried,
        }


def compare(
    constraint: Constraint,
    other: Constraint | Callable[..., object],
    *,
    length: int | None = None,
    values: Iterable[int] | None = None,
    arguments: Mapping[str, Any] | None = None,
) -> Comparison:
    """Try every input with sequences of up to `length` of `values`, the shortest first.

    `other` is a constraint with the same kinds of arguments, or a function of them that returns
    a bool. `arguments` fixes some by name; the rest vary, constants too. An input that breaks a
    `require` is skipped. Without `length`, the search stops at the last length that is quick.
    """
    if not isinstance(constraint, Constraint) or not callable(other):
        raise ArgumentError("compare takes a constraint, then another or a Python checker")
    length = plain(length)
    if length is not None and (not isinstance(length, int) or length < 0):
        raise ArgumentError(f"length must be a whole number from 0, not {reprlib.repr(length)}")
    first = SpecSide(constraint.definition, constraint.definition)
    second = SpecSide(other.definition, first.own) if isinstance(other, Constraint) else None
    specs = [first, second] if second else [first]
    sides = first, second or FunctionSide(other, first.own, arguments or {})
    names = [side.name for side in sides]
    if names[0] == names[1]:
        names = ["the first", "the second"] if second else ["the spec", "the checker"]
    inputs = Inputs(specs, values, arguments or {})
    tried, reached, lengths = 0, 0, set[int]()
    for size in _sizes(inputs, length):
        reached = size
        for ground in inputs.of_size(size):
            tried += 1
            lengths.add(size)
            verdicts = sides[0].holds(ground), sides[1].holds(ground)
            if verdicts[0] != verdicts[1]:
                lines = [f"They differ on {show_arguments(first.own, ground)}"]
                lines += [f"  {names[k]} {sides[k].verdict(ground)}" for k in (0, 1)]
                return Comparison(ground, verdicts, size, inputs.values, tried, "\n".join(lines))
    if not tried:
        raise ArgumentError(
            f"no input up to length {reached} is well formed ({inputs.refusal}). "
            "Raise the length, or fix the constants"
        )
    scope = f" up to length {reached}" if inputs.arrays else ""
    if len(lengths) <= reached - min(lengths):  # a `require` has ruled some out
        scope = f" of length {' or '.join(map(str, sorted(lengths)))}"
    shown = show_domain(inputs.values, next((a.enum for a in first.own.arguments if a.enum), None))
    text = f"{names[0]} and {names[1]} agree on all {tried:,} inputs{scope}, over {shown}"
    return Comparison(None, None, max(lengths), inputs.values, tried, text)


def _sizes(inputs: Inputs, length: int | None) -> Iterator[int]:
    """The sizes to try. Before anything slow starts, all the rest is known to fit the limit."""
    last = (_USUAL_LENGTH if length is None else length) if inputs.arrays else 0
    total, size, telling = 0, 0, not inputs.arrays  # empty sequences alone tell nothing
    while size <= last:
        try:
            more = inputs.count(size, _QUICK - total)
        except LimitError:
            break
        if total + more > _QUICK:
            break
        yield size
        telling = telling or bool(size and more)
        total, size = total + more, size + 1
    if length is None:
        last = -1 if total and telling else min(size, last)
    room = limit("values") // _RUNS
    for later in range(size, last + 1):
        room -= inputs.count(later, room // (later + 1)) * (later + 1)
        if room < 0:
            raise exceeded("values", f"{_FEWER}. Trying every input of length {later}")
    yield from range(size, last + 1)
