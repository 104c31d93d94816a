"""A scan in MiniZinc: what each step reads, and how it moves the state and the counters."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from ...automata import expressions as e
from ...automata.automaton import Automaton, Reading, Scan, Transition
from ...automata.printing import show, show_scan
from ...compiler.generation.analysis import enum_of, folded, label_test, named, new_value
from ...runtime.domain import Domain
from . import values as v
from .expressions import Writer
from .text import ATOM, FALSE, SUM, TRUE, Code, all_of, compared, quoted

# A transition on more values than this is written as a test, not as rows of a table.
_MOST_ROWS = 64


def indented(lines: Sequence[str]) -> list[str]:
    return [f"  {line}" for line in lines]


def let(items: Sequence[str], body: Sequence[str]) -> list[str]:
    return ["let {", *indented(items), "} in", *body] if items else list(body)


def chain(cases: Sequence[tuple[Code, Code]], otherwise: Code) -> list[str]:
    if len(cases) == 1 and otherwise == FALSE:
        return [all_of(cases[0]).text]
    lines = []
    for test, then in cases:
        if test == TRUE:
            otherwise = then
            break
        opening = f"{'elseif' if lines else 'if'} {test} then"
        short = len(opening) + len(then.text) < 80
        lines += [f"{opening} {then}"] if short else [opening, f"  {then}"]
    return [*lines, f"else {otherwise} endif"] if lines else [otherwise.text]


@dataclass(frozen=True)
class Trail:
    """The arrays that hold the state and each counter, before the first step and after each."""

    automaton: Automaton
    writer: Writer

    @property
    def has_state(self) -> bool:
        return len(self.automaton.states) > 1

    def array(self, name: str) -> str:
        return self.writer.identifier(f"<{name} at>")

    def state(self, name: str) -> str:
        return self.writer.identifier(f"<{name}> state")

    def is_among(self, states: Sequence[str], time: str) -> Code:
        if set(states) >= set(self.automaton.states):
            return TRUE
        return among(Code(f"{self.array('<state>')}[{time}]"), list(map(self.state, states)))

    def at(self, time: str, named: bool = True) -> tuple[dict[str, str], dict[str, v.Value]]:
        """The counters at this time, after the declarations that give them their own names.

        Unless they are to be `named`, only the arrays are declared.
        """
        lines, bound = {}, {}
        for counter in self.automaton.counters:
            name, array = self.writer.identifier(counter.name), self.array(counter.name)
            if counter.array:
                keys, k = self.keys(counter.name), self.writer.identifier("<k>")
                row = f"[{array}[{time}, {k}] | {k} in index_set({keys})]"
                lines[name] = f"array[int] of var int: {name} = {row};"
                bound[counter.name] = v.Cells(keys, name, self.writer.number(counter.first))
            else:
                lines |= {name: f"var int: {name} = {array}[{time}];"} if named else {}
                bound[counter.name] = v.Integer(Code(name if named else f"{array}[{time}]"), False)
        return lines, bound

    def keys(self, counter: str) -> str:
        return self.writer.identifier(f"<{counter} keys>")

    def becomes(self, time: str, state: str, counters: dict[str, v.Value]) -> Code:
        tests, k = [self.is_among([state], time)], self.writer.identifier("<k>")
        for name, value in counters.items():
            if isinstance(value, v.Cells):
                cell = f"{self.array(name)}[{time}, {k}] = {value.cells}[{k}]"
                tests.append(Code(f"forall({k} in index_set({value.keys}))({cell})"))
            elif isinstance(value, v.Integer):
                tests.append(compared(Code(f"{self.array(name)}[{time}]"), "==", value.code))
        return all_of(tests)


def among(item: Code, options: Sequence[str]) -> Code:
    if len(options) == 1:
        return compared(item, "==", Code(options[0]))
    return compared(item, "in", Code(f"{{{', '.join(options)}}}")) if options else FALSE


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
        if reading.shape not in ("items", "pairs") and not reading.whole:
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
        source, t = self._source(reading), self.t
        n = source.length.code.at(SUM)
        width, step = (self.writer.number(part).at(ATOM) for part in (reading.width, reading.step))
        start = t if step == "1" else f"({t} - 1) * {step} + 1"
        count = n if step == "1" else f"({n} + {step} - 1) div {step}"
        starts = [start]
        if reading.shape == "pairs":
            i, j = self.name("<i>"), self.name("<j>")
            pairs = self.name(f"<pairs {reading.names[0]}{self.suffix}>")
            listed = f"[[{i}, {j}][{t}] | {i}, {j} in 1..{n} where {i} < {j}, {t} in 1..2]"
            self.declarations.append(f"array[int] of int: {pairs} = {listed};")
            count, starts = f"length({pairs}) div 2", [f"{pairs}[2 * {t} - 1]", f"{pairs}[2 * {t}]"]
        elif reading.shape == "window":
            room = f"{n} - {int(width) - 1}" if width.isdigit() else f"{n} - {width} + 1"
            count = (
                f"max(0, {room})" if step == "1" else f"max(0, {n} - {width} + {step}) div {step}"
            )

        def place(k: str) -> str:
            """Where element k of the window lies, from 1."""
            moved = start if k == "0" else f"{start} + {k}"
            if reading.shape == "pairs":
                return starts[int(k)]
            if reading.shape == "circular":
                return f"({moved} - 1) mod ({n}) + 1"
            return f"max(1, {moved} - {width} + 1)" if reading.shape == "padded" else moved

        def element(k: str, fixed: bool = True) -> v.Value:
            if source.whole:
                code = Code(f"array1d({source.whole.code})[{place(k)}]")
                return v.Integer(code, source.whole.fixed)
            return source.item(v.Integer(Code(f"{place(k)} - 1", SUM), fixed))

        if reading.whole:
            self._bind_window(reading.names[0], element, Code(width))
        else:
            for k, name in enumerate(reading.names):
                self._bind(name, element(str(k)))
        if reading is self.scan.readings[0]:
            for name, first in zip(self.scan.position, starts, strict=False):
                self._bind(name, v.Integer(Code(f"{first} - 1"), True))
        return count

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

    def letter(self, name: str) -> str:
        return self.name(f"<{name}> letter{self.suffix}")

    def constraint(self) -> list[str]:
        """The constraint on every step. It may add to `declarations`."""
        writer, items = self.writer.knowing(self.scanned), list(self.reading)
        letter = Code(self.name("<letter>"))
        if letters := self.scan.letters:
            names = [self.letter(item.name) for item in letters]
            self.declarations += [f"int: {name} = {k};" for k, name in enumerate(names, 1)]
            tests = [writer.condition(item.condition) for item in letters]
            lines = chain(list(zip(tests, map(Code, names), strict=True)), Code("0"))
            items += [
                f"var 1..{len(letters)}: {letter} =",
                *indented(lines[:-1]),
                f"  {lines[-1]};",
            ]
        if rows := self._rows():
            body = self._table(
                rows, letter if letters else writer.number(e.Name(self.scan.names[0]))
            )
        else:
            declared, counters = self.trail.at(f"{self.now} - 1")
            cases = [self._case(writer.knowing(counters), letter, t) for t in self.scan.transitions]
            items += declared.values()
            if self.automaton.nondeterministic and cases:
                taken = Code(self.name("<taken>"))
                items.append(f"var 1..{len(cases)}: {taken};")
                numbered = enumerate(cases, 1)
                cases = [(compared(taken, "==", Code(str(k))), all_of(c)) for k, c in numbered]
            body = chain(cases, FALSE)
        return [f"forall({self.t} in 1..{self.steps})(", *indented(let(items, body)), ")"]

    def _case(self, writer: Writer, letter: Code, transition: Transition) -> tuple[Code, Code]:
        """When the transition applies, and what then holds."""
        labels = TRUE
        if isinstance(transition.on, Domain):
            labels = writer.condition(label_test(self.automaton, self.scan, transition.on))
        elif transition.on is not None:
            labels = among(letter, list(map(self.letter, transition.on)))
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

    def _rows(self) -> list[list[str]]:
        """Each (state, symbol, state, what each counter gains), if those are all plain numbers."""
        rows, taken = [], set()
        for transition in self.scan.transitions:
            gains = _literal_gains(self.automaton, transition)
            symbols = list(self._symbols(transition))
            if gains is None or transition.guard or not symbols:
                return []
            for symbol in symbols:
                if self.automaton.nondeterministic or (transition.source, symbol) not in taken:
                    taken.add((transition.source, symbol))
                    ends = [self.trail.state(s) for s in (transition.source, transition.target)]
                    moved = [ends[0], symbol, ends[1]] if self.trail.has_state else [symbol]
                    rows.append([*moved, *map(str, gains.values())])
        return rows

    def _symbols(self, transition: Transition) -> Iterator[str]:
        if not isinstance(transition.on, Domain):
            every = [letter.name for letter in self.scan.letters]
            yield from map(self.letter, every if transition.on is None else transition.on)
        elif transition.on.size <= _MOST_ROWS:
            enum = enum_of(self.automaton, self.scan.readings[0])
            yield from (self.writer.number(named(k, enum)).text for k in transition.on)

    def _table(self, rows: list[list[str]], symbol: Code) -> list[str]:
        moves, before = self.name(f"<moves{self.suffix}>"), f"{self.now} - 1"
        state = self.trail.array("<state>")
        columns = [f"{state}[{before}]", symbol.text, f"{state}[{self.now}]"]
        columns = columns if self.trail.has_state else [symbol.text]
        for counter in self.automaton.counters:
            array = self.trail.array(counter.name)
            columns.append(f"{array}[{self.now}] - {array}[{before}]")
        lines = [f"  {', '.join(row)} |" for row in rows]
        self.declarations += [
            f"array[int, int] of int: {moves} = [|",
            *lines[:-1],
            f"{lines[-1]}];",
        ]
        return [self.writer.helpers("row_of", f"[{', '.join(columns)}]", moves).text]


def _literal_gains(automaton: Automaton, transition: Transition) -> dict[str, int] | None:
    """What the transition adds to each counter, if it only adds numbers."""
    if any(counter.array for counter in automaton.counters):
        return None
    gains = {counter.name: 0 for counter in automaton.counters}
    for update in transition.updates:
        match folded(new_value(update)):
            case e.Binary("+" | "-" as op, e.Name(update.counter), e.Number(amount)):
                gains[update.counter] += amount if op == "+" else -amount
            case _:
                return None
    return gains
