"""AT&T's text format, as OpenFst, foma and HFST write it: a line for each arc and final state."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from os import PathLike
from typing import NamedTuple

from ...automata.automaton import Enum
from ...base.errors import ArgumentError
from ...base.files import decode, read_bytes
from ...base.limits import exceeded, limit
from ...base.wording import quoted
from ...modeling.constraint import Constraint
from ...modeling.names import enum_from
from .machine import Machine, Move, State

_EMPTY = ("<eps>", "<epsilon>", "@0@", "@_EPSILON_SYMBOL_@")
_PERHAPS_EMPTY = ("eps", "epsilon", "ε")
_ESCAPES = {"@_SPACE_@": " ", "@_TAB_@": "\t", "@_COLON_@": ":"}
_SPECIAL = re.compile(r"@_[A-Z_]+_@|@[PNRDCUE]\..+@")  # wildcards, and flags that keep a memory
_NUMBER = re.compile(r"[0-9]{1,18}")
_COMPILED = (b"\xd6\xfd\xb2\x7e", b"HFST\0", b"\x1f\x8b")  # OpenFst, HFST, foma
_SHAPES = "A line is `from to label` for an arc, or `state` for a final state"

Symbol = str | int | None


class _Line(NamedTuple):
    fields: list[str]
    where: str

    def error(self, message: str) -> ArgumentError:
        return ArgumentError(f"{self.where}: {message}")


def read_att(
    path: str | PathLike[str],
    enum: Enum | None,
    symbols: str | PathLike[str] | None = None,
    epsilon: str | None = None,
    weights: str | None = None,
) -> Constraint:
    """The values are those of `enum`, or else of the table `symbols`, or else the labels."""
    if weights not in (None, "ignore"):
        raise ArgumentError(f"weights can only be 'ignore', not {weights!r}")
    if symbols is not None and epsilon is not None:
        raise ArgumentError("a symbol table makes its number 0 the empty label, so omit epsilon")
    lines = list(_lines(path))
    if not lines:
        raise ArgumentError(f"{path} is empty. {_SHAPES}")
    start = _state(lines[0], 0)
    arcs = [line for line in lines if len(line.fields) > 2]
    table = None if symbols is None else _symbol_table(symbols)
    symbol_of = _by_text(arcs, epsilon, enum) if table is None else _by_table(arcs, table)
    weight_column = _weight_column(arcs)
    moves, final = [], {}
    for line in lines:
        source = _state(line, 0)
        if len(line.fields) <= 2:
            final[source] = _is_possible(line, 1, weights)
        elif _is_possible(line, weight_column, weights):
            moves.append(Move(source, symbol_of(line), _state(line, 1), line.where))
    machine = Machine(moves, start, [state for state in final if final[state]])
    names = [name for number, name in sorted((table or {}).items()) if number]
    return machine.constraint(enum or (enum_from(names) if names else None))


def _lines(path: str | PathLike[str]) -> Iterator[_Line]:
    data = read_bytes(path)
    if data.startswith(_COMPILED):
        raise ArgumentError(
            f"{path} is compiled. Print it as text first, with fstprint, hfst-fst2txt or foma's "
            "`write att`"
        )
    for number, text in enumerate(re.split(r"\r\n?|\n", decode(data, str(path))), 1):
        if number > limit("values"):
            raise exceeded("values", f"the number of lines in {path}")
        if text.strip():
            # Between tabs, foma writes the symbol for a space as it is.
            parts = ([part] if part == " " else part.split(" ") for part in text.split("\t"))
            yield _Line([field for part in parts for field in part if field], f"{path}:{number}")


def _state(line: _Line, column: int) -> State:
    text = line.fields[column]
    if text == "--":
        raise line.error("this file holds several automata. Keep one")
    if not _NUMBER.fullmatch(text):
        raise line.error(f"{quoted(text)} is not the number of a state. {_SHAPES}")
    return State(int(text), str(int(text)))


def _weight_column(arcs: list[_Line]) -> int:
    """3 for an acceptor. 4 for a transducer, which must write what it reads.

    With four fields, only the whole file tells. If the last two are always equal, both readings
    have the same language.
    """
    widths = {len(line.fields) for line in arcs}
    differing = [line for line in arcs if line.fields[3:4] not in ([], line.fields[2:3])]
    for line in arcs:
        if len(line.fields) > 5 or (len(line.fields) == 3 and 5 in widths):
            raise line.error(f"this line has {len(line.fields)} fields. {_SHAPES}")
    may_be_weights = 5 not in widths and all(_weight(line, 3) is not None for line in arcs)
    if 3 in widths or (differing and may_be_weights):
        return 3
    for line in differing:
        raise line.error(
            f"this arc reads {quoted(line.fields[2])} and writes {quoted(line.fields[3])}, and "
            "only an acceptor can be read. Keep one side, as fstproject does"
        )
    return 4


def _weight(line: _Line, column: int) -> float | None:
    try:
        weight = float(line.fields[column]) if column < len(line.fields) else 0.0
    except ValueError:
        return None
    return None if math.isnan(weight) else weight


def _is_possible(line: _Line, column: int, weights: str | None) -> bool:
    """An infinite weight is how OpenFst says that an arc is absent, or a state not final."""
    weight = _weight(line, column)
    if weight is None:
        raise line.error(f"{quoted(line.fields[column])} is not a weight")
    if weight not in (0, math.inf) and weights is None:
        what = "a weight or an output" if column == 3 else "a weight"
        raise line.error(
            f"{line.fields[column][:30]} is {what}, and a constraint only accepts or rejects. "
            "To leave such numbers out, give the option weights=ignore"
        )
    return weight != math.inf


def _symbol_table(path: str | PathLike[str]) -> dict[int, str]:
    table: dict[int, str] = {}
    names: set[str] = set()
    for line in _lines(path):
        if len(line.fields) != 2 or not _NUMBER.fullmatch(line.fields[1]):
            raise line.error("a line of a symbol table is a name and its number")
        name, number = line.fields[0], int(line.fields[1])
        if name in names or number in table:
            raise line.error(f"{quoted(name) if name in names else number} is in the table twice")
        if number and name in _EMPTY:
            raise line.error(f"{name} has the number {number}, but only 0 is the empty label")
        names.add(name)
        table[number] = name
    return table


def _by_table(arcs: list[_Line], table: dict[int, str]) -> Callable[[_Line], Symbol]:
    """The labels are the table's names, as fstcompile takes them, or else all its numbers."""
    numbers = {name: number for number, name in table.items()}
    labels = {line.fields[2] for line in arcs}
    if not labels <= numbers.keys() and all(map(_NUMBER.fullmatch, labels)):
        numbers = {str(number): number for number in (0, *table)}

    def symbol_of(line: _Line) -> Symbol:
        if line.fields[2] not in numbers:
            raise line.error(f"{quoted(line.fields[2])} is not in the symbol table")
        number = numbers[line.fields[2]]
        return table[number] if number else None

    return symbol_of


def _by_text(
    arcs: list[_Line], epsilon: str | None, enum: Enum | None
) -> Callable[[_Line], Symbol]:
    """Labels that are all numbers are integers, unless the values have names."""
    empty = {*_EMPTY, epsilon} - {"none"}
    numbered = all(_NUMBER.fullmatch(a.fields[2]) for a in arcs if a.fields[2] not in empty)
    says_how = epsilon is not None or any(line.fields[2] in empty for line in arcs)
    doubtful = () if says_how else ("0",) if numbered else _PERHAPS_EMPTY

    def symbol_of(line: _Line) -> Symbol:
        label = line.fields[2]
        if label in doubtful:
            raise line.error(
                f"the label {label} is an empty move for some tools, and a symbol for others. "
                f"Say which with the option epsilon={label} or epsilon=none"
            )
        if label in empty:
            return None
        if label not in _ESCAPES and _SPECIAL.fullmatch(label):
            raise line.error(
                f"{quoted(label)} is a wildcard or a flag, and only plain symbols can be read. "
                "Intersect with your alphabet, or eliminate the flags, before you write the file"
            )
        return int(label) if numbered and not enum else re.sub("@_[A-Z]+_@", _unescaped, label)

    return symbol_of


def _unescaped(found: re.Match[str]) -> str:
    return _ESCAPES.get(found[0], found[0])
