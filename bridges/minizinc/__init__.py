"""MiniZinc's automaton tables as constraints, and specs as MiniZinc predicates.

The functions take MiniZinc's own arguments after `x`, in its order. `Q` and `S` are a count
(states or symbols from 1) or an index set: a range, or the names of an enum. Symbols keep their
numbers; named ones count from 0, as in every treille enum.
"""

from __future__ import annotations

import reprlib
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from numbers import Integral
from os import PathLike
from typing import Any

from ...automata.automaton import (
    Acceptance,
    Argument,
    Automaton,
    Counter,
    Enum,
    Reading,
    Return,
    Scan,
    Transition,
    Update,
)
from ...automata.expressions import Name, Number
from ...base.errors import ArgumentError
from ...base.limits import exceeded, limit
from ...base.scalars import plain
from ...base.wording import meant_or_all
from ...modeling.constraint import Constraint
from ...runtime.core.domain import Domain, as_integer
from .. import dzn
from .writer import to_minizinc, to_minizinc_model

__all__ = ["cost_regular", "load", "regular", "regular_nfa", "to_minizinc", "to_minizinc_model"]

IndexSet = int | Iterable[int] | Sequence[str]


def regular(Q: IndexSet, S: IndexSet, d: Any, q0: int | str, F: Iterable[Any]) -> Constraint:
    """A constraint on `x`. `d` has a row per state, or is flat; 0 or None is no transition."""
    return _Table("regular", Q, S).constraint(d, q0, F)


def regular_nfa(Q: IndexSet, S: IndexSet, d: Any, q0: int | str, F: Iterable[Any]) -> Constraint:
    """A constraint on `x`, where each entry of `d` is a set of states."""
    return _Table("regular_nfa", Q, S).constraint(d, q0, F)


def cost_regular(
    Q: IndexSet, S: IndexSet, d: Any, q0: int | str, F: Iterable[Any], c: Any
) -> Constraint:
    """A constraint on `x` and `cost`, the sum along the path of `c`, which is shaped like `d`."""
    if c is None:
        raise ArgumentError("c: expected a table of costs, not None")
    return _Table("cost_regular", Q, S).constraint(d, q0, F, c)


def load(
    path: str | PathLike[str],
    table: str = "d",
    start: int | str = "q0",
    accept: str | Iterable[Any] = "F",
    cost: str | None = None,
    symbols: str | None = None,
) -> Constraint:
    """The automaton in a .dzn file, whose items the arguments name. No other item is read.

    `start` and `accept` may also be given outright, as values or as .dzn literals. A table of
    sets is a `regular_nfa`. `symbols` names the columns' enum or index set, if it is not `S`.
    """
    items = dzn.items(path)
    try:
        d = _item(items, table, "table")
        if not isinstance(d, dzn.Array) or len(d.indices) > 2:
            raise ArgumentError(f"{table} is not a table with a row for each state")
        S = _symbols(items, d, table, symbols)
        Q = _states(items, d, table, len(_index_set(S, "S")))
        q0, F = _given(items, start, "start", Q), _given(items, accept, "accept", Q)
        if cost is not None:
            return cost_regular(Q, S, d, q0, F, _item(items, cost, "cost"))
        of_sets = any(isinstance(entry, Domain | tuple) for entry in dzn.flattened(d))
        return (regular_nfa if of_sets else regular)(Q, S, d, q0, F)
    except ArgumentError as error:
        placed = str(error).startswith(f"{path}:")
        raise ArgumentError(str(error) if placed else f"{path}: {error}") from None


def _item(items: Mapping[str, Any], name: str, role: str) -> Any:
    if name not in items:
        hint = meant_or_all(name, items)
        raise ArgumentError(f"there is no item {name!r}: say which it is with {role}=... {hint}")
    return items[name]


def _given(items: Mapping[str, Any], value: Any, role: str, states: Any) -> Any:
    named = [states] if isinstance(states, tuple) else []
    if not isinstance(value, str) or (named and value in states):
        return value
    if value.isidentifier():
        return _item(items, value, role)
    return dzn.Items(f"{role} = {value}", f"<{role}>", named)[role]


def _symbols(items: dzn.Items, d: dzn.Array, table: str, given: str | None) -> Any:
    """MiniZinc lets columns that count from 1 stand for the members of an enum."""
    if given is not None:
        return _given(items, given, "symbols", None)
    columns = d.indices[1] if len(d.indices) == 2 else None
    if columns is None and "S" in items:
        return items["S"]
    if columns is None:
        raise ArgumentError(f"{table} is flat, so the item S or symbols=... must give the symbols")
    if isinstance(columns, str):
        raise ArgumentError(f"{columns} is not in this file: give the symbols with symbols=...")
    named = items.get("S") if isinstance(columns, Domain) else None
    fits = isinstance(named, tuple) and columns == Domain.between(1, len(named))
    return named if fits else columns


def _states(items: dzn.Items, d: dzn.Array, table: str, width: int) -> Any:
    """Where the entries are names, the rows are the members of their enum, in its order."""
    entries = dzn.flattened(d)
    rows = d.indices[0] if len(d.indices) == 2 else len(entries) // width
    names = (e if isinstance(e, str) else e[0] for e in entries if isinstance(e, str | tuple))
    if not isinstance(rows, tuple) and (name := next(names, None)):
        declared = items.get("Q")
        rows = declared if isinstance(declared, tuple) and name in declared else items.enum_of(name)
        if len(rows) * width != len(entries):
            raise ArgumentError(
                f"{table} names its states, so the file must list them in the order of its "
                f"{len(entries) // width} rows, as in Q = {{{name}, ...}};"
            )
    if isinstance(rows, str):
        raise ArgumentError(f"the rows of {table} are {rows}, which this file must give")
    return rows


def _index_set(given: Any, name: str) -> list[Any]:
    given = given.tolist() if hasattr(given, "tolist") else given
    if isinstance(given, list | tuple) and given and all(isinstance(v, str) for v in given):
        members = list(map(plain, given))
    else:
        try:
            counted = isinstance(given, Integral)
            values = Domain.between(1, as_integer(given)) if counted else Domain(given)
        except ArgumentError as error:
            raise ArgumentError(f"{name}: {error}") from None
        if values.size > limit("states"):
            raise exceeded("states", f"the size of {name}")
        members = list(values)
    if not members or len(set(members)) < len(members):
        raise ArgumentError(f"{name} must have at least one member, and none twice")
    return members


class _Table:
    def __init__(self, name: str, states: IndexSet, symbols: IndexSet) -> None:
        self.name = name
        self.states = {state: str(state) for state in _index_set(states, "Q")}
        self.symbols = _index_set(symbols, "S")
        named = isinstance(self.symbols[0], str)
        self.enum = Enum("symbol", tuple(self.symbols)) if named else None

    def constraint(self, d: Any, q0: Any, F: Any, c: Any = None) -> Constraint:
        costs = {} if c is None else self.costs(c)
        arrows: dict[tuple[str, str, int], list[int]] = {}
        for state, symbol, entry in self.entries(d, "d"):
            value = self.symbols.index(symbol) if self.enum else symbol
            for target in self.targets(entry, f"d[{state}, {symbol}]"):
                key = (self.states[state], target, costs.get((state, symbol), 0))
                arrows.setdefault(key, []).append(value)
        transitions = tuple(
            Transition(source, target, Domain(values), None, _adding(cost))
            for (source, target, cost), values in arrows.items()
        )
        accepting = self.state_set(F, "F")
        costed = c is not None
        sequence = Argument("x", "var[]", self.enum)
        return Constraint(
            Automaton(
                self.name,
                (sequence, Argument("cost", "var")) if costed else (sequence,),
                (Scan((Reading(("a",), Name("x")),), (), transitions),),
                tuple(self.states.values()),
                self.state(q0, "q0"),
                (Acceptance(accepting),) if accepting else (),
                counters=(Counter("total", Number(0)),) if costed else (),
                returns=(Return("cost", Name("total")),) if costed else (),
                nondeterministic=self.name == "regular_nfa",
            )
        )

    def entries(self, table: Any, name: str) -> Iterator[tuple[Any, Any, Any]]:
        """Each (state, symbol, entry) of a table that is given by rows, or flat."""
        rows = table.tolist() if hasattr(table, "tolist") else table
        height, width = len(self.states), len(self.symbols)
        shape = f"{name} must have {height} rows (Q) of {width} entries (S)"
        if not isinstance(rows, list | tuple):
            raise ArgumentError(f"{shape}, not {reprlib.repr(table)}")
        rows = [row.tolist() if hasattr(row, "tolist") else row for row in rows]
        nested = len(rows) == height and all(isinstance(row, list | tuple) for row in rows)
        if not nested:
            if len(rows) != height * width:
                raise ArgumentError(f"{shape}, or be flat, but its length is {len(rows)}")
            rows = [rows[k * width : (k + 1) * width] for k in range(height)]
        for state, row in zip(self.states, rows, strict=True):
            if len(row) != width:
                raise ArgumentError(f"{shape}, but the row of state {state} has {len(row)}")
            yield from ((state, *pair) for pair in zip(self.symbols, row, strict=True))

    def costs(self, table: Any) -> dict[tuple[Any, Any], int]:
        costs = {}
        for state, symbol, entry in self.entries(table, "c"):
            try:
                costs[state, symbol] = as_integer(entry)
            except ArgumentError as error:
                raise ArgumentError(f"c[{state}, {symbol}]: {error}") from None
        return costs

    def targets(self, entry: Any, where: str) -> tuple[str, ...]:
        if self.name == "regular_nfa":
            return self.state_set(entry, where)
        if entry is None or (isinstance(entry, Integral) and entry == 0 and 0 not in self.states):
            return ()
        return (self.state(entry, where),)

    def state_set(self, states: Any, where: str) -> tuple[str, ...]:
        if not isinstance(states, Set | list | tuple | range) and getattr(states, "ndim", 0) != 1:
            raise ArgumentError(f"{where} must be a set of states, not {reprlib.repr(states)}")
        return tuple(sorted({self.state(state, where) for state in states}))

    def state(self, state: Any, where: str) -> str:
        if isinstance(state, Hashable) and not isinstance(state, Set) and state in self.states:
            return self.states[state]
        first, *_, last = [*self.states] * 2
        raise ArgumentError(
            f"{where}: {reprlib.repr(state)} is not one of the states, {first} to {last}"
        )


def _adding(cost: int) -> tuple[Update, ...]:
    return (Update("total", "+=", Number(cost)),) if cost else ()
