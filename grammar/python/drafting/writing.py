"""The text of the spec: transitions from trees, updates in order, and the author's names."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, NamedTuple

from ....automata import automaton as spec
from ....automata import expressions as e
from ....automata.expressions import Expression
from ....automata.printing import show, show_enum, show_scan, show_update
from ....automata.spelling import in_quotes
from ....automata.transform.substitute import fresh
from .. import algebra as a
from ..facts import Facts, Prover
from ..loops.machine import Step
from ..paths import Branch, Tree, leaves
from .scans import AT, Scan, names_read

_TAKEN = {"not", "else", "any", "var", "int", "set", "op", "window", "circular", "padded", "zip"}
_TAKEN |= {"backward", "pairs"}


@dataclass
class Draft:
    """A spec whose names are not final."""

    name: str
    doc: str
    arguments: dict[str, str]  # their kinds
    enums: dict[str, tuple[str, ...]]
    arrays: set[str]
    names: dict[str, tuple[Any, ...]] = field(default_factory=dict)  # enums of quoted names
    typed: dict[str, str] = field(default_factory=dict)  # the enum of each variable that has one
    requires: list[Expression] = field(default_factory=list)
    firsts: dict[str, Expression] = field(default_factory=dict)
    scans: list[Scan] = field(default_factory=list)
    accept: Expression = a.TRUE
    returns: dict[str, Expression] = field(default_factory=dict)


class Spec(NamedTuple):
    """A text cannot hold the members of a Python Enum, so `enums` has those."""

    text: str
    enums: list[spec.Enum]
    has_names: bool


def rules(tree: Tree) -> list[tuple[Expression, Step]]:
    """Guarded steps, of which the first that applies is taken."""
    if not isinstance(tree, Branch):
        return [(a.TRUE, tree)] if tree else []
    sides = [(tree.condition, tree.yes), (a.negate(tree.condition), tree.no)]
    is_equality = isinstance(sides[1][0], e.Compare) and sides[1][0].ops == ("==",)
    sides = sides[::-1] if is_equality else sides
    if None in leaves(sides[0][1]) and None not in leaves(sides[1][1]) and not _label(sides[0][0]):
        sides.reverse()
    if None not in leaves(sides[0][1]):
        sides[1] = (a.TRUE, sides[1][1])
    return [(a.both(test, guard), step) for test, side in sides for guard, step in rules(side)]


def _label(test: Expression) -> tuple[Expression, tuple[Expression, ...]] | None:
    """The name and the values, if the test is that a name has one of some fixed values."""
    match test:
        case e.Compare(("==",), (e.Name() as name, e.Number() as value)):
            return name, (value,)
        case e.Member(e.Name() as name, e.SetOf(values), False):
            return name, values
        case e.Logic("or", operands):
            parts = [part for part in map(_label, operands) if part]
            if len(parts) == len(operands) and len({name for name, _ in parts}) == 1:
                return parts[0][0], tuple(chain(*(values for _, values in parts)))
    return None


def _chained(tests: tuple[Expression, ...]) -> Expression:
    """Their conjunction, with `v >= low and v < high` as `low <= v < high`."""
    joined: list[Expression] = []
    for test in tests:
        match joined[-1:], test:
            case [e.Compare((">" | ">=" as first,), (one, low))], e.Compare(
                ("<" | "<=" as second,), (other, high)
            ) if one == other:
                joined[-1] = e.Compare((first.replace(">", "<"), second), (low, one, high))
            case _:
                joined.append(test)
    return e.Logic("and", tuple(joined)) if len(joined) > 1 else joined[0]


def _in_spans(items: tuple[Expression, ...]) -> tuple[Expression, ...]:
    """With "a".."z" for a long run of values."""
    by_value = {item.value: item for item in items if isinstance(item, e.Number)}
    if len(by_value) < len(items) or len(items) < 8:
        return items
    runs = ([by_value[k] for k in range(low, high + 1)] for low, high in a.runs_of(by_value))
    return tuple(chain(*(run if len(run) < 4 else [e.Span(run[0], run[-1])] for run in runs)))


def _essential(guard: Expression, facts: Facts) -> list[Expression]:
    """The tests of a guard, less what the others imply. One that is undefined fails it anyway."""
    tests = list(a.operands_of("and", guard))
    for test in list(tests):
        if facts.given(*(other for other in tests if other != test)).prove(test):
            tests.remove(test)
    labels = [test for test in tests if _label(test)]
    return [test if test in labels else facts.given(*labels).simplify(test) for test in tests]


class Writer:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.facts = Facts(Prover({}))
        self.names = {name: name for name in draft.arguments}
        self.taken = {*_TAKEN, *draft.arguments}
        self.scanned: set[str] = set()  # which only other scans may use again
        self.enums: dict[str, tuple[str, list[str]]] = {}
        self.quoted = {key: self._quoted(key, names) for key, names in draft.names.items()}
        self.widths: dict[str, Expression] = {}
        self.spare: list[str] = []  # counters that hold a value within one step

    def name(self, name: str, wanted: str | None = None, is_scanned: bool = False) -> str:
        if name not in self.names:
            self.names[name] = self._fresh(wanted or name.partition("@")[0].strip(), is_scanned)
        return self.names[name]

    def _fresh(self, wanted: str, is_scanned: bool = False) -> str:
        word = re.sub(r"\W", "_", wanted)
        word = word if word.isidentifier() else f"_{word}"
        self.taken.add(word := fresh(word, self.taken if is_scanned else self.taken | self.scanned))
        return word

    def _enum(self, key: str) -> tuple[str, list[str]]:
        if key not in self.enums:
            members = [self._fresh(member) for member in self.draft.enums[key]]
            self.enums[key] = self._fresh(key.partition("@")[0]), members
        return self.enums[key]

    def _quoted(self, key: str, names: tuple[Any, ...]) -> spec.Enum:
        members = tuple(getattr(name, "name", name) for name in names)
        objects = () if members == names and all(type(n) is str for n in names) else names
        title = self._fresh(key.partition("@")[0])
        return spec.Enum(title, members, quoted=frozenset(members), objects=objects)

    def _spelling(self, number: int, key: str) -> str | None:
        if key not in self.quoted:
            return self._enum(key)[1][number]
        member = self.quoted[key].members[number]
        is_clear = all(one.numbers.get(member, number) == number for one in self.quoted.values())
        return in_quotes(member) if is_clear else None

    def final(self, value: Expression) -> Expression:
        match value := self._tidied(value):
            case e.Number(number, str(key)):
                return e.Number(number, self._spelling(number, key))
            case e.Name(name):
                return e.Name(self.name(name))
            case e.Each(name=name):
                value = replace(value, name=self.name(name))
        return e.map_children(value, self.final)

    def _tidied(self, value: Expression) -> Expression:
        """A loop over all the indices of an array is one over the array."""
        match value:
            case e.Apply(function, (e.Each() as loop,)):
                loop = self._over_elements(loop)
                if loop.element == a.ONE and loop.condition and function == "sum":
                    loop = replace(loop, element=loop.condition, condition=None)
                bare = loop.element == e.Name(loop.name) and not loop.condition
                if bare and not e.free_names(loop.collection) & self.draft.arrays:
                    return replace(value, operands=(loop.collection,))
                return replace(value, operands=(loop,))
            case e.Unary("not", e.Apply("any", (e.Each() as loop,))):
                opposite = replace(loop, element=a.negate(loop.element))
                return self._tidied(e.Apply("all", (opposite,)))
            case e.Logic("and", operands):
                return _chained(operands)
            case e.SetOf(items):
                return e.SetOf(_in_spans(items))
        return value

    def _over_elements(self, loop: e.Each) -> e.Each:
        index, element = e.Name(loop.name), e.Name("v" + loop.name[1:])
        for part in e.walk(loop):
            if isinstance(part, e.Index) and part.index == index and isinstance(part.base, e.Name):
                size = self.widths.get(part.base.name, a.length(part.base))
                new = e.map_children(loop, lambda v, part=part: a.replaced(v, {part: element}))
                assert isinstance(new, e.Each)
                new = replace(new, name=element.name, collection=part.base)
                whole = loop.collection == e.Span(a.ZERO, a.add(size, -1))
                if (
                    whole
                    and loop.name not in e.free_names(new)
                    and "[][]" not in self.draft.arguments.get(part.base.name, "")
                ):
                    return new
        return loop

    def shown(self, value: Expression) -> str:
        return show(self.final(value))

    def spec(self) -> Spec:
        text = self.text()
        return Spec(text, [one for one in self.quoted.values() if one.objects], bool(self.quoted))

    def text(self) -> str:
        draft = self.draft
        arguments = ", ".join(f"{name}: {self._kind(name)}" for name in draft.arguments)
        for name in draft.firsts:
            self.name(name)
        scans = [list(self._scan(scan, k > 0)) for k, scan in enumerate(draft.scans)]
        counters = [
            f"counter {self.name(name)}{'[]' * (name in draft.arrays)} = {self.shown(first)}"
            for name, first in (draft.firsts | dict.fromkeys(self.spare, a.ZERO)).items()
        ]
        ending = [f"return {name} = {self.shown(value)}" for name, value in draft.returns.items()]
        if draft.accept != a.TRUE or not (scans or ending):
            ending.insert(0, self._accept())
        opening = [*_docstring(draft.doc), *(f"require {self.shown(r)}" for r in draft.requires)]
        blocks = [opening, counters, *scans, ending]
        if len(scans) == 1 and counters:
            blocks[1:3] = [scans[0][:1] + counters, scans[0][1:]]
        body = textwrap.indent("\n\n".join("\n".join(block) for block in blocks if block), "  ")
        enums = [f"enum {name} {{ {', '.join(words)} }}\n\n" for name, words in self.enums.values()]
        enums[:0] = [f"{show_enum(one)}\n\n" for one in self.quoted.values()]
        return f"{''.join(enums)}constraint {draft.name}({arguments}) {{\n{body}\n}}\n"

    def _accept(self) -> str:
        line = f"accept if {self.shown(self.draft.accept)}"
        if len(line) < 98 or not isinstance(self.draft.accept, e.Logic):
            return line
        parts = (show(self.final(part), 2) for part in self.draft.accept.operands)
        return "accept if (\n  " + f"\n  {self.draft.accept.op} ".join(parts) + "\n)"

    def _kind(self, name: str) -> str:
        kind, key = self.draft.arguments[name], self.draft.typed.get(name)
        if key is None:
            return kind
        return kind.replace(
            "var", self.quoted[key].name if key in self.quoted else self._enum(key)[0]
        )

    def _scan(self, scan: Scan, then: bool) -> Iterator[str]:
        scanned = [name for reading in scan.readings for name in reading.names]
        position = [AT.name] if AT.name in names_read(scan.tree) - set(scanned) else []
        self.widths = {r.names[0]: r.width for r in scan.readings if r.whole}
        for name in sorted(scanned + position, key=lambda name: name not in scan.names):
            letters = (letter for letter in "abcdefgh" if letter not in self.taken)
            wanted = scan.names.get(name) or (next(letters, "a") if name[0:2] == "a@" else None)
            self.scanned.add(self.name(name, wanted, is_scanned=True))
        readings = tuple(
            replace(
                r,
                names=tuple(map(self.name, r.names)),
                of=self.final(r.of),
                width=self.final(r.width),
                step=self.final(r.step),
            )
            for r in scan.readings
        )
        line = show_scan(spec.Scan(readings, (), (), tuple(map(self.name, position))))
        yield f"{'then ' * then}scan {line}"
        lone = e.Name(scanned[0]) if len(scanned) == 1 and not self.widths else None
        yield from self._transitions(scan.tree, lone)
        self.taken -= {self.names.pop(name) for name in scanned + position}

    def _transitions(self, tree: Tree, lone: Expression | None) -> Iterator[str]:
        covered: set[int | None] = set()
        for guard, step in rules(tree) or [(a.FALSE, Step())]:
            tests, values = _essential(guard, self.facts), ()
            for test in tests:
                if (label := _label(test)) and label[0] == lone:
                    values = tuple(dict.fromkeys(label[1]))
                    tests.remove(test)
                    break
            if values and set(map(a.literal, values)) <= covered:
                continue
            covered |= set() if tests else set(map(a.literal, values))
            line = f"on {', '.join(map(self.shown, _in_spans(values))) or 'any'}"
            line += f" if {self.shown(a.both(*tests))}" if tests else ""
            changes = {k: new for k, new in step.updates if new not in (e.Name(k), a.Flag(k))}
            updates = "; ".join(map(show_update, self._in_order(changes)))
            yield f"{line} {{ {updates} }}" if updates else line

    def _in_order(self, pending: dict[str, Expression]) -> Iterator[spec.Update]:
        """Updates that give, one after the other, what these give all at once."""
        held: list[str] = []
        while pending:
            name = next((name for name in pending if self._can_go(name, pending)), None)
            if name is None:  # such as a swap, which needs a third counter
                name = next(key for key in pending if not e.free_names(pending[key]) <= set(held))
                pending[name] = yield from self._set_aside(pending[name], held)
                continue
            value = pending.pop(name)
            if name in self.draft.arrays:
                for index, new in map(e.children, e.children(value)):
                    yield self._update(name, new, index)
            else:
                yield self._update(name, value)
                pending = {k: self._after(name, value, new) for k, new in pending.items()}
        yield from (self._update(name, a.ZERO) for name in held)

    def _after(self, name: str, value: Expression, other: Expression, to: str = "") -> Expression:
        """Another update, reading the counter where it would compute the counter's new value."""
        is_worth = name in e.free_names(value) and not isinstance(value, e.Name)
        return a.replaced(other, {value: e.Name(to or name)}) if is_worth else other

    def _can_go(self, name: str, pending: dict[str, Expression]) -> bool:
        value = pending[name]
        if name in self.draft.arrays:
            for index, new in map(e.children, list(e.children(value))[1:]):
                # It may read its own cell, since the cells written all differ.
                own: dict[Expression, Expression] = {e.Index(e.Name(name), index): a.ZERO}
                if name in e.free_names(index) | e.free_names(a.replaced(new, own)):
                    return False
        others = (new for key, new in pending.items() if key != name)
        return not any(name in e.free_names(self._after(name, value, new, "@")) for new in others)

    def _set_aside(
        self, value: Expression, held: list[str]
    ) -> Generator[spec.Update, None, Expression]:
        if isinstance(value, e.ListOf):
            items = []
            for item in value.items:
                items.append((yield from self._set_aside(item, held)))
            return e.ListOf(tuple(items))
        held.append(name := f"spare@{len(held)}")
        self.spare += [name] * (name not in self.spare)
        yield self._update(name, value)
        return e.Name(name)

    def _update(self, name: str, value: Expression, index: Expression | None = None) -> spec.Update:
        old: Expression = e.Name(name) if index is None else e.Index(e.Name(name), index)
        sign = "="
        if a.linear(value)[0].get(old) == 1:
            sign, value = "+=", a.subtract(value, old)
            terms, constant = a.linear(value)
            if all(weight < 0 for weight in terms.values()) and constant <= 0:
                sign, value = "-=", a.subtract(a.ZERO, value)
        return spec.Update(self.name(name), sign, self.final(value), index and self.final(index))


def _docstring(doc: str) -> list[str]:
    text = doc.replace("\\", "\\\\").replace('"', '\\"')
    return [f'"""{text}\n"""' if "\n" in text else f'"{text}"'] if text else []
