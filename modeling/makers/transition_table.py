"""Reading the table that `regular` takes: its states, its sets of states and its empty moves."""

from __future__ import annotations

import reprlib
from collections.abc import Hashable, Iterable, Mapping, Set
from itertools import islice
from typing import Any, NamedTuple

from ...automata.automaton import Enum
from ...base.errors import ArgumentError
from ...base.limits import exceeded, limit
from ...base.scalars import plain
from ...base.wording import closest
from ...runtime.core.domain import as_integer
from ..names import enum_for, number_of

Row = tuple[Hashable, Any, Any]
Arcs = dict[tuple[int, int], set[int]]  # the values that lead from one state to another

_UNHASHABLE = "a state must be hashable, as a tuple is"


class TransitionTable(NamedTuple):
    """An automaton with one start and no empty move. A state's number is its key in `states`."""

    states: dict[int, Hashable]
    arcs: Arcs
    start: int
    accepting: set[int]
    enum: Enum | None = None


def read_table(transitions: Any, start: Any, accept: Any, enum: Enum | None) -> TransitionTable:
    rows = _rows(transitions)
    enum = enum or enum_for(value for _, value, _ in rows if not _is_blank(value))
    rows = [_with_number(position, row, enum) for position, row in enumerate(rows)]
    if isinstance(accept, str | bytes) or not isinstance(accept, Iterable):
        raise ArgumentError(f"accept is a collection of states: write [{reprlib.repr(accept)}]")
    accepted = [_hashable(state, "the accepting state") for state in _listed(accept, "accept")]
    sets = _Sets({row[0] for row in rows}.union(accepted))
    numbers, arcs, empty = _numbered(rows, sets)
    try:
        starts = sets.states_in(start)
    except ArgumentError as error:
        raise ArgumentError(f"start is {reprlib.repr(start)}, but {error}") from None
    if not rows:
        numbers = {state: number for number, state in enumerate(dict.fromkeys(starts))}
    if len(numbers) > limit("states"):
        raise exceeded("states", "the number of states in this table")
    firsts = list(dict.fromkeys(_number(state, numbers, "the start state") for state in starts))
    final = {_number(state, numbers, "the accepting state") for state in accepted}
    states = dict(enumerate(numbers))
    if len(firsts) == 1:
        first = firsts[0]
    else:
        first = len(states)
        states[first], empty[first] = "start", firsts
    table = TransitionTable(states, arcs, first, final, enum)
    return _without_empty_moves(table, empty) if empty else table


class _Sets:
    """Tells a set of states from a state whose name is a set.

    `live` holds the states that a transition leaves or that accept. As a name, any other set would
    be a dead end, so reading it as its members takes no word from the language.
    """

    def __init__(self, live: set[Hashable]) -> None:
        self._live = live
        self._names_are_sets = any(isinstance(state, Set) for state in live)

    def states_in(self, given: Any) -> list[Any]:
        if type(given) in (int, str):
            return [given]
        if _is_hashable(given):
            if not isinstance(given, Set) or given in self._live:
                return [plain(given)]
            if self._names_are_sets and self._live.isdisjoint(_listed(given, "a set of states")):
                return [given]  # a dead end of a subset construction
        elif not isinstance(given, Set | list) and not getattr(given, "ndim", 0):
            raise ArgumentError(_UNHASHABLE)
        members = _listed(given, "a set of states")
        if not all(map(_is_hashable, members)):
            raise ArgumentError(_UNHASHABLE)
        if members and self._live.isdisjoint(members) and frozenset(members) in self._live:
            raise ArgumentError("that means several states. For the one so named, use a frozenset")
        # The order of a set changes from one process to the next, and the states' must not.
        return sorted(members, key=repr) if isinstance(given, Set) else members


def _rows(transitions: Any) -> list[Row]:
    if isinstance(transitions, Mapping):
        raise ArgumentError("transitions are (from, value, to) triples, not a mapping")
    rows: list[Row] = []
    for position, row in enumerate(_listed(transitions, "transitions")):
        try:
            if type(row) is not tuple and isinstance(row, str | bytes | Set | Mapping):
                raise ValueError
            source, value, target = row
        except (TypeError, ValueError):
            raise _bad_row(position, row, "it is not a (from, value, to) triple") from None
        if not _is_hashable(source):
            raise _bad_row(position, row, _UNHASHABLE)
        rows.append((plain(source), value, target))
    return rows


def _is_blank(value: Any) -> bool:
    return isinstance(value, str) and not value


def _with_number(position: int, row: Row, enum: Enum | None) -> Row:
    source, value, target = row
    if value is None or (not enum and type(value) is int and -(2**63) <= value < 2**63):
        return row
    try:
        number = as_integer(number_of(value, enum) if enum else value)
    except ArgumentError as error:
        hint = ". An empty move has the value None" if _is_blank(value) else ""
        raise _bad_row(position, row, f"{str(error).rstrip('.')}{hint}") from None
    if enum and not 0 <= number < len(enum.members):
        raise _bad_row(position, row, f"the values run from 0 to {len(enum.members) - 1}")
    return source, number, target


def _numbered(
    rows: list[Row], sets: _Sets
) -> tuple[dict[Hashable, int], Arcs, dict[int, list[int]]]:
    """The number of each state, the arcs, and where the empty moves lead from each state."""
    numbers: dict[Hashable, int] = {}
    arcs: Arcs = {}
    empty: dict[int, list[int]] = {}
    room = limit("values")
    for position, row in enumerate(rows):
        source, value = numbers.setdefault(row[0], len(numbers)), row[1]
        try:
            targets = sets.states_in(row[2])
        except ArgumentError as error:
            raise _bad_row(position, row, str(error)) from None
        room -= len(targets)
        if room < 0:
            raise exceeded("values", "the number of targets in this table")
        for state in targets:
            target = numbers.setdefault(state, len(numbers))
            if value is None:
                empty.setdefault(source, []).append(target)
            else:
                arcs.setdefault((source, target), set()).add(value)
    return numbers, arcs, empty


def _without_empty_moves(table: TransitionTable, empty: dict[int, list[int]]) -> TransitionTable:
    """Each state takes on the arcs and the acceptance of those that its empty moves reach.

    That can square the number of arcs, so states that a run no longer enters are left out.
    """
    leaving: dict[int, list[tuple[int, set[int]]]] = {}
    for (source, target), values in table.arcs.items():
        leaving.setdefault(source, []).append((target, values))
    arcs: Arcs = {}
    accepting: set[int] = set()
    entered, waiting = {table.start}, [table.start]
    room = limit("values")
    while waiting:
        source = waiting.pop()
        for state in _closure(source, empty):
            if state in table.accepting:
                accepting.add(source)
            room -= len(empty.get(state, ()))
            for target, values in leaving.get(state, ()):
                room -= len(values)
                arcs.setdefault((source, target), set()).update(values)
                if target not in entered:
                    entered.add(target)
                    waiting.append(target)
        if room < 0:
            raise exceeded("values", "the size of this table without its empty moves")
    states = {number: state for number, state in table.states.items() if number in entered}
    return table._replace(states=states, arcs=dict(sorted(arcs.items())), accepting=accepting)


def _closure(state: int, empty: dict[int, list[int]]) -> set[int]:
    reached, waiting = {state}, [state]
    while waiting:
        for target in empty.get(waiting.pop(), ()):
            if target not in reached:
                reached.add(target)
                waiting.append(target)
    return reached


def _listed(items: Any, what: str) -> list[Any]:
    if hasattr(items, "tolist"):
        items = items.tolist()
    if isinstance(items, str | bytes) or not isinstance(items, Iterable):
        raise ArgumentError(f"{what} must be a collection, not {reprlib.repr(items)}")
    listed = list(islice(items, limit("values") + 1))
    if len(listed) > limit("values"):
        raise exceeded("values", f"the length of {what}")
    return listed


def _bad_row(position: int, row: Any, fault: str) -> ArgumentError:
    try:
        shown = reprlib.repr(row)
    except ValueError:  # an integer with too many digits to print
        shown = "(...)"
    return ArgumentError(f"transitions[{position}] is {shown}, but {fault}")


def _is_hashable(state: Any) -> bool:
    try:
        hash(state)
    except TypeError:
        return False
    return True


def _hashable(state: Any, what: str) -> Hashable:
    if not _is_hashable(state):
        raise ArgumentError(f"{what} must be one hashable value, not {reprlib.repr(state)}")
    return state


def _number(state: Any, numbers: dict[Hashable, int], what: str) -> int:
    if state not in numbers:
        alike = [known for known in numbers if str(known) == str(state)]
        hint = f"Did you mean {alike[0]!r}?" if alike else ""
        hint = hint or closest(str(state), (name for name in numbers if isinstance(name, str)))
        raise ArgumentError(f"{what} {reprlib.repr(state)} is in no transition. {hint}".strip())
    return numbers[state]
