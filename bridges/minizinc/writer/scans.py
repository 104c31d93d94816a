"""A scan in MiniZinc: what each step reads, and how it moves the state and the counters."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from ....automata import expressions as e
from ....automata.analysis.counters import new_value
from ....automata.analysis.expressions import folded
from ....automata.analysis.labels import enum_of, label_test, named
from ....automata.automaton import Reading, Scan, Transition
from ....automata.printing import show, show_scan
from ....automata.scans import SCANS
from ....runtime.core.domain import Domain
from . import values as v
from .arrays import Trail
from .expressions import Writer
from .layout import chain, conjoined, indented, let
from .moves import Move, Moves, moves_of
from .text import AND, ATOM, FALSE, SUM, TRUE, Code, all_of, among, compared, quoted


@dataclass(frozen=True)
class _Walk:
    """How a reading goes over `n` elements. All is MiniZinc, and places count from 1."""

    n: str
    width: str
    step: str
    count: str  # of steps
    positions: list[str]  # of the present step
    place: Callable[[str], str]  # of element k of the present step


class ScanWriter:
    """`declarations` go in the predicate's `let`, and give `steps` its value."""

    def __init__(self, trail: Trail, writer: Writer, scan: Scan, earlier: Sequence[str]) -> None:
        self.trail, self.writer, self.scan = trail, writer, scan
        self.automaton, self.name = trail.automaton, writer.identifier
        self.suffix = f" {len(earlier) + 1}" if len(self.automaton.scans) > 1 else ""
        self.t, self.steps = self.name("<t>"), self.name(f"<steps{self.suffix}>")
        self.now = " + ".join([*earlier, self.t])
        self.declarations: list[str] = []
        self.reading: list[str] = []
        self.scanned: dict[str, v.Value] = {}
        counts = [self._read(reading) for reading in scan.readings]
        self.declarations.append(f"int: {self.steps} = {counts[0]};")
        unequal = all_of(compared(Code(self.steps), "==", Code(count)) for count in counts[1:])
        self._require(unequal, f"`scan {show_scan(scan)}` needs equal lengths")

    def _require(self, test: Code, message: str) -> None:
        if test != TRUE:
            self.declarations.append(f"constraint assert({test}, {quoted(message)});")

    def _source(self, reading: Reading) -> v.Array:
        for part in (reading.of, reading.width, reading.step):
            self._require(self.writer.defined(part), f"`{show(part)}` in a scan has no value")
        sizes = [e.Compare((">=",), (part, e.Number(1))) for part in (reading.width, reading.step)]
        if SCANS[reading.shape].windowed and not reading.whole:
            sizes.append(e.Compare(("==",), (reading.width, e.Number(len(reading.names)))))
        for size in sizes:
            self._require(self.writer.condition(size), f"the window needs {show(size)}")
        source = self.writer.value(reading.of)
        if isinstance(source, v.Set):
            return v.whole_array(
                self.writer.helpers, Code(f"set2array({source.candidates()})"), True
            )
        assert isinstance(source, v.Array)
        return source

    def _read(self, reading: Reading) -> str:
        """Declare what a step takes from one sequence, and return the number of steps."""
        source = self._source(reading)
        walk = _SCANS[reading.shape](self, reading, self._neighbours(reading, source))

        def element(k: str, fixed: bool = True) -> v.Value:
            if source.whole:
                code = Code(f"array1d({source.whole.code})[{walk.place(k)}]")
                return v.Integer(code, source.whole.fixed)
            return source.item(v.Integer(Code(f"{walk.place(k)} - 1", SUM), fixed))

        if reading.whole:
            self._bind_window(reading.names[0], element, Code(walk.width))
        else:
            for k, name in enumerate(reading.names):
                self._bind(name, element(str(k)))
        if reading is self.scan.readings[0]:
            for name, first in zip(self.scan.position, walk.positions, strict=False):
                self._bind(name, v.Integer(Code(f"{first} - 1"), True))
        return walk.count

    def _neighbours(self, reading: Reading, source: v.Array) -> _Walk:
        """Neighbours from every `step`-th place, which each kind of scan then adjusts."""
        n = source.length.code.at(SUM)
        width, step = (self.writer.number(part).at(ATOM) for part in (reading.width, reading.step))
        start = self.t if step == "1" else f"({self.t} - 1) * {step} + 1"
        count = n if step == "1" else f"({n} + {step} - 1) div {step}"
        return _Walk(
            n, width, step, count, [start], lambda k: start if k == "0" else f"{start} + {k}"
        )

    def _window(self, _: Reading, walk: _Walk) -> _Walk:
        n, width, step = walk.n, walk.width, walk.step
        if step != "1":
            return replace(walk, count=f"max(0, {n} - {width} + {step}) div {step}")
        room = f"{n} - {int(width) - 1}" if width.isdigit() else f"{n} - {width} + 1"
        return replace(walk, count=f"max(0, {room})")

    def _circular(self, _: Reading, walk: _Walk) -> _Walk:
        return replace(walk, place=lambda k: f"({walk.place(k)} - 1) mod ({walk.n}) + 1")

    def _padded(self, _: Reading, walk: _Walk) -> _Walk:
        return replace(walk, place=lambda k: f"max(1, {walk.place(k)} - {walk.width} + 1)")

    def _backward(self, reading: Reading, walk: _Walk) -> _Walk:
        end = f"{walk.n} + 1 - ({walk.positions[0]})"
        return self._padded(reading, replace(walk, positions=[end], place=lambda k: f"{end} + {k}"))

    def _pairs(self, reading: Reading, walk: _Walk) -> _Walk:
        i, j, t = self.name("<i>"), self.name("<j>"), self.t
        pairs = self.name(f"<pairs {reading.names[0]}{self.suffix}>")
        listed = f"[[{i}, {j}][{t}] | {i}, {j} in 1..{walk.n} where {i} < {j}, {t} in 1..2]"
        self.declarations.append(f"array[int] of int: {pairs} = {listed};")
        count, both = f"length({pairs}) div 2", [f"{pairs}[2 * {t} - 1]", f"{pairs}[2 * {t}]"]
        return replace(walk, count=count, positions=both, place=lambda k: both[int(k)])

    def _bind(self, name: str, value: v.Value) -> None:
        if isinstance(value, v.Integer):
            self.reading.append(f"{value.kind}: {self.name(name)} = {value.code};")
            value = v.Integer(Code(self.name(name)), value.fixed)
        self.scanned[name] = value

    def _bind_window(self, name: str, element: Callable[[str, bool], v.Value], size: Code) -> None:
        k, identifier = self.name("<k>"), self.name(name)

        def row(index: v.Integer) -> v.Value:
            return element(f"max(0, min({index.code}, {size} - 1))", index.fixed)

        item = element(k, True)
        if isinstance(item, v.Integer):
            items = f"[{item.code} | {k} in 0..{size} - 1]"
            self.reading.append(f"array[int] of {item.kind}: {identifier} = {items};")
            self.scanned[name] = v.whole_array(self.writer.helpers, Code(identifier), item.fixed)
        else:
            self.scanned[name] = v.Array(row, v.Integer(size, True), size)

    def constraint(self) -> list[str]:
        """The constraint on every step. It may add to `declarations`."""
        writer, letters = self.writer.knowing(self.scanned), self.scan.letters
        items, parts = list(self.reading), []
        if len(letters) == 1:
            parts.append([writer.condition(letters[0].condition).at(AND)])
        elif letters:
            names = [self._letter(item.name) for item in letters]
            self.declarations += [f"int: {name} = {k};" for k, name in enumerate(names, 1)]
            tests = [writer.condition(item.condition) for item in letters]
            *lines, last = chain(list(zip(tests, map(Code, names), strict=True)), Code("0"))
            items += [f"var 1..{len(letters)}: {self.letter} =", *indented([*lines, f"{last};"])]
        moves = moves_of(self.automaton, self.scan)
        if not moves.exact:
            declared, counters = self.trail.at(f"{self.now} - 1")
            cases = [self._case(writer.knowing(counters), t) for t in self.scan.transitions]
            items += declared.values()
            if self.automaton.nondeterministic and cases:
                taken = Code(self.name("<taken>"))
                items.append(f"var 1..{len(cases)}: {taken};")
                numbered = enumerate(cases, 1)
                cases = [(compared(taken, "==", Code(str(k))), all_of(c)) for k, c in numbered]
            parts.append(chain(cases, FALSE))
        if moves.rows and (self.trail.has_state or moves.counters or moves.reads):
            parts.append(self._table(writer, moves))
        body = let(items, conjoined(parts))
        return [f"forall({self.t} in 1..{self.steps})(", *indented(body), ")"]

    @property
    def letter(self) -> Code:
        return Code(self.name("<letter>"))

    def _letter(self, name: str) -> str:
        return self.name(f"<{name}> letter{self.suffix}")

    def _case(self, writer: Writer, transition: Transition) -> tuple[Code, Code]:
        """When the transition applies, and what then holds."""
        labels = TRUE
        if isinstance(transition.on, Domain):
            labels = writer.condition(label_test(self.automaton, self.scan, transition.on))
        elif transition.on is not None and len(self.scan.letters) > 1:
            labels = among(self.letter, list(map(self._letter, transition.on)))
        here = self.trail.is_among([transition.source], f"{self.now} - 1")
        applies = all_of([here, labels, writer.condition(transition.guard)])
        items, needs = [], []
        for number, update in enumerate(transition.updates):
            node, old = folded(new_value(update)), writer.bound[update.counter]
            needs += [writer.defined(part) for part in (update.index, node) if part]
            new: v.Value = v.Integer(writer.number(node), False)
            later = [p for u in transition.updates[number + 1 :] for p in (u.index, new_value(u))]
            if isinstance(old, v.Cells) and update.index:
                name = self.name(f"<{update.counter} {number + 1}>")
                cells = writer.helpers("with", *old[:2], writer.number(update.index), new.code)
                items.append(f"array[int] of var int: {name} = {cells}")
                new = old._replace(cells=name)
            elif any(update.counter in e.free_names(part) for part in later):
                name = self.name(f"<{update.counter} {number + 1}>")
                items.append(f"var int: {name} = {new.code}")
                new = v.Integer(Code(name), False)
            writer = writer.knowing({update.counter: new})
        counters = {c.name: writer.bound[c.name] for c in self.automaton.counters}
        then = all_of([*needs, self.trail.becomes(self.now, transition.target, counters)])
        return applies, Code(f"(let {{ {'; '.join(items)} }} in {then})") if items else then

    def _table(self, writer: Writer, moves: Moves) -> list[str]:
        trail, times = self.trail, (f"{self.now} - 1", self.now)
        enum = enum_of(self.automaton, self.scan.readings[0])

        def row(source: str, symbol: str, target: str, gains: Iterable[object]) -> str:
            read = [symbol] * moves.reads
            moved = [source, *read, target] if trail.has_state else read
            return ", ".join(map(str, [*moved, *gains]))

        def spelled(move: Move) -> str:
            if isinstance(move.symbol, int):
                symbol = writer.number(named(move.symbol, enum)).text
            else:
                symbol = self._letter(move.symbol) if move.symbol else ""
            return row(trail.state(move.source), symbol, trail.state(move.target), move.gains)

        table = self.name(f"<moves{self.suffix}>")
        *rows, last = (f"  {spelled(move)} |" for move in moves.rows)
        if not moves.exact:
            self.declarations.append("% The transitions imply these moves, which prune sooner.")
        self.declarations += [f"array[int, int] of int: {table} = [|", *rows, f"{last}];"]
        symbol = self.letter.text if self.scan.letters else self.name(self.scan.names[0])
        before, after = (f"{trail.array('<state>')}[{time}]" for time in times)
        arrays = map(trail.array, moves.counters)
        gains = (f"{array}[{times[1]}] - {array}[{times[0]}]" for array in arrays)
        return [writer.helpers("row_of", f"[{row(before, symbol, after, gains)}]", table).text]


_SCANS: dict[str, Callable[[ScanWriter, Reading, _Walk], _Walk]] = {
    "items": lambda self, reading, walk: walk,
    "window": ScanWriter._window,
    "circular": ScanWriter._circular,
    "padded": ScanWriter._padded,
    "backward": ScanWriter._backward,
    "pairs": ScanWriter._pairs,
}
