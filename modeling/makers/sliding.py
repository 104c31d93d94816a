"""SEQ_BIN, SLIDE and CARDPATH: counter automata made from relations on neighbouring values."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Literal

from ...automata import expressions as e
from ...automata.automaton import (
    ONLY_STATE,
    Acceptance,
    Argument,
    Automaton,
    Counter,
    Letter,
    Reading,
    Return,
    Scan,
    Transition,
    Update,
)
from ...automata.printing import show
from ...base.errors import ArgumentError
from ...base.limits import exceeded, limit
from ...compiler.kernel.monotone import MonotoneKernel
from ...runtime.core.domain import as_integer
from ..constraint import Constraint
from .relations import Relation, read_relation, value_names


def seq_bin(stretch: Relation, always: Relation | None = None) -> Constraint:
    """The constraint on `count, x` that x has `count` stretches, and all neighbours obey `always`.

    A stretch is a maximal run in which each element is related to the next by `stretch`.
    A relation is a function of two integers, a set of pairs, an operator such as "<=", or an
    expression over a and b such as "abs(a - b) <= 2".
    """
    inside = read_relation(stretch, 2, "stretch")
    doc = f"count is the number of maximal runs of x whose neighbours satisfy {show(inside)}."
    allowed = None
    if always is not None:
        allowed = read_relation(always, 2, "always")
        inside = e.Logic("and", (allowed, inside))
        doc += f" All neighbours satisfy {show(allowed)}."
    letters = (Letter("same", inside), Letter("new", allowed))
    first = e.Apply("min", (e.Number(1), e.Apply("len", (e.Name("x"),))))
    automaton = _scanning("seq_bin", doc, _readings(2, 1, None, False), letters)
    return Constraint(_counting(automaton, "new", Counter("stretches", first)))


def slide(
    relation: Relation,
    width: int | Sequence[int],
    step: int = 1,
    *,
    sequences: int | Sequence[str] | None = None,
    circular: bool = False,
    monotone: Literal["lower", "higher"] | Callable[[int], Any] | None = None,
) -> Constraint:
    """The constraint on `x` that every window satisfies `relation`.

    A window is `width` neighbours, from every `step`-th position; `circular` ones wrap round.
    `sequences` is how many slide together (x, y, z), or their names. Then `width` may give each
    its own, and the relation takes the window of the first, then that of the second, and so on.

    `monotone` promises that a window still holds when a value is replaced by a "lower" one, a
    "higher" one, or one with no greater key. Then filtering takes time polynomial in `width`.
    """
    readings = _readings(width, step, sequences, circular)
    holds = _window_condition(relation, readings)
    doc = f"Every window satisfies {show(holds)}."
    automaton = _scanning("slide", doc, readings, (Letter("allowed", holds),))
    if monotone is None:
        return Constraint(automaton)
    named = isinstance(monotone, str) and monotone in ("lower", "higher")
    if not named and not callable(monotone):
        raise ArgumentError(
            'monotone says which values can replace others: "lower", "higher", or a key function '
            f"that is least for them, not {reprlib.repr(monotone)}"
        )
    return Constraint(automaton, MonotoneKernel(automaton, monotone))


def cardpath(
    relation: Relation,
    width: int | Sequence[int],
    step: int = 1,
    *,
    sequences: int | Sequence[str] | None = None,
    circular: bool = False,
) -> Constraint:
    """The constraint on `count, x` that `count` windows satisfy `relation`. See `slide`."""
    readings = _readings(width, step, sequences, circular)
    holds = _window_condition(relation, readings)
    doc = f"count is the number of windows that satisfy {show(holds)}."
    letters = (Letter("satisfied", holds), Letter("broken", None))
    automaton = _scanning("cardpath", doc, readings, letters)
    return Constraint(_counting(automaton, "satisfied", Counter("windows", e.Number(0))))


def _scanning(
    name: str, doc: str, readings: tuple[Reading, ...], letters: tuple[Letter, ...]
) -> Automaton:
    """One state, with a loop for each letter."""
    loops = tuple(Transition(ONLY_STATE, ONLY_STATE, (letter.name,)) for letter in letters)
    arguments = tuple(Argument(show(reading.of), "var[]") for reading in readings)
    scan = Scan(readings, letters, loops)
    _check_free(arguments, [*scan.names, *(letter.name for letter in letters)])
    accepts = (Acceptance((ONLY_STATE,)),)
    return Automaton(name, arguments, (scan,), (ONLY_STATE,), ONLY_STATE, accepts, doc=doc)


def _counting(automaton: Automaton, letter: str, counter: Counter) -> Automaton:
    """With the argument `count`: the counter, to which each `letter` adds one."""
    _check_free(automaton.arguments, ["count", counter.name])
    (scan,) = automaton.scans
    updates = (Update(counter.name, "+=", e.Number(1)),)
    loops = [replace(t, updates=updates) if t.on == (letter,) else t for t in scan.transitions]
    return replace(
        automaton,
        arguments=(Argument("count", "var"), *automaton.arguments),
        scans=(replace(scan, transitions=tuple(loops)),),
        counters=(counter,),
        returns=(Return("count", e.Name(counter.name)),),
    )


def _check_free(arguments: Sequence[Argument], taken: Sequence[str]) -> None:
    for argument in arguments:
        if argument.name in taken:
            raise ArgumentError(f"sequences: the name '{argument.name}' is taken. Choose another")


def _window_condition(relation: Relation, readings: Sequence[Reading]) -> e.Expression:
    return read_relation(relation, sum(len(reading.names) for reading in readings), "relation")


def _readings(width: Any, step: Any, sequences: Any, circular: Any) -> tuple[Reading, ...]:
    several = isinstance(width, list | tuple)
    widths = [_positive(item, "width") for item in (width if several else [width])]
    names = _sequence_names(len(widths) if sequences is None else sequences)
    if not several:
        widths *= len(names)
    if len(widths) != len(names):
        raise ArgumentError(f"width has {len(widths)} items, for {len(names)} sequences")
    if sum(widths) > limit("expression_size"):
        raise exceeded("expression_size", "the width of a window")
    stride = _positive(step, "step")
    values = iter(value_names(sum(widths)))
    readings = []
    for name, size in zip(names, widths, strict=True):
        shape = "items" if size == stride == 1 else "circular" if circular else "window"
        window = tuple(next(values) for _ in range(size))
        readings.append(Reading(window, e.Name(name), shape, e.Number(size), e.Number(stride)))
    return tuple(readings)


def _sequence_names(sequences: Any) -> list[str]:
    if not isinstance(sequences, list | tuple):
        number = _positive(sequences, "sequences")
        if number > limit("expression_size"):
            raise exceeded("expression_size", "the number of sequences")
        return list("xyz"[:number]) if number <= 3 else [f"x{k}" for k in range(number)]
    names = list(sequences)
    valid = all(isinstance(name, str) and name.isascii() and name.isidentifier() for name in names)
    if not names or not valid or len(set(names)) < len(names):
        raise ArgumentError(
            f"sequences is a number or a list of different names, not {reprlib.repr(sequences)}"
        )
    return names


def _positive(value: Any, what: str) -> int:
    try:
        number = as_integer(value)
    except ArgumentError as error:
        raise ArgumentError(f"{what}: {error}") from None
    if number < 1:
        raise ArgumentError(f"{what} must be at least 1, not {number}")
    return number
