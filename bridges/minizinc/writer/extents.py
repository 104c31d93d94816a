"""Sets that hold all the values of an expression, which MiniZinc works out for each call.

They give the counters their domains, arrays of counters their cells, and loops over variable
spans their candidates. A set may be too large, but never too small.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from ....automata import expressions as e
from ....automata.analysis.counters import gains_over, new_value, updates_of
from ....automata.analysis.expressions import folded, is_boolean
from ....automata.automaton import Automaton, Scan
from .expressions import Writer
from .text import PRODUCT, SUM, Code, number, span, union_of


class Extent(NamedTuple):
    """The values of an integer, or of a collection's members, of which it has at most `capacity`.

    While a group of counters is being bounded, the values grow with the group's bound B as
    B ** degree at most; and as weight * B, where the weight is finite.
    """

    values: Code
    capacity: Code = Code("1")
    weight: float = 0
    degree: int = 0


Known = Mapping[str, Extent]
Source = tuple[Scan | None, e.Expression]  # a value that a counter is given, and where
_SMALL, _ZERO = span(Code("-1"), Code("1")), Code("{0}")


def keys_of(counter: str) -> str:
    return f"<{counter} indices>"


def range_of(counter: str) -> str:
    return f"<{counter} range>"


class Extents:
    """`writer` knows the arguments, and `arguments` their extents."""

    def __init__(self, automaton: Automaton, writer: Writer, arguments: Known, steps: str) -> None:
        self.automaton, self.writer, self.helpers = automaton, writer, writer.helpers
        self.known = dict(arguments)
        self.steps = steps
        self.arrays = {counter.name for counter in automaton.counters if counter.array}
        self.fast: set[str] = set()  # counters whose bound is too loose to be a domain
        self.plain: set[str] = set()  # those whose bound is a domain as it stands

    def declarations(self) -> Iterator[tuple[str, Code]]:
        """Each counter's range and each array's keys, after those that it depends on."""
        import networkx as nx

        sources: dict[str, list[Source]] = {}
        for counter in self.automaton.counters:
            sources[range_of(counter.name)] = [(None, counter.first)]
            sources |= {keys_of(counter.name): []} if counter.array else {}
        for scan, update in updates_of(self.automaton):
            sources[range_of(update.counter)].append((scan, new_value(update)))
            if update.index is not None:
                sources[keys_of(update.counter)].append((scan, update.index))
        graph = nx.DiGraph()
        graph.add_nodes_from(sources)
        for name, found in sources.items():
            graph.add_edges_from((n, name) for _, x in found for n in self._read(x) if n in sources)
        order, groups = list(sources), nx.condensation(graph)
        members = {g: sorted(groups.nodes[g]["members"], key=order.index) for g in groups}
        for group in nx.lexicographical_topological_sort(groups, lambda g: members[g][0]):
            names = members[group]
            found = [source for name in names for source in sources[name]]
            bound = self._drift(names, found) or self._growth(names, found)
            if any(read in self.fast for name in names for read in graph.predecessors(name)):
                self.fast.update(names)
            for name in names:
                yield name, bound
                bound = Code(self.writer.identifier(name))
                self.known[name] = Extent(bound, self._writes([name]))

    def _read(self, node: e.Expression) -> Iterator[str]:
        """The ranges and the keys that the expression's extent is made from."""
        match node:
            case _ if is_boolean(node):
                pass
            case e.Index(e.Name(name), _) if name in self.arrays:
                yield range_of(name)
            case e.Name(name):
                yield keys_of(name) if name in self.arrays else range_of(name)
            case _:
                yield from (name for child in e.children(node) for name in self._read(child))

    def _most_writes(self, names: list[str]) -> int:
        """How often one step may change these ranges and keys."""
        transitions = (t for scan in self.automaton.scans for t in scan.transitions)
        counters = ([update.counter for update in t.updates] for t in transitions)
        counts = (sum(range_of(c) in names or keys_of(c) in names for c in cs) for cs in counters)
        return max(counts, default=0)

    def _writes(self, names: list[str]) -> Code:
        return self._per_step(self._most_writes(names))

    def _per_step(self, gain: int, start: int = 0) -> Code:
        if not gain:
            return number(start)
        total = {1: self.steps, -1: f"-{self.steps}"}.get(gain, f"{gain} * {self.steps}")
        if start:
            return Code(f"{total} {'+' if start > 0 else '-'} {abs(start)}", SUM)
        return Code(total, SUM if gain < 0 else PRODUCT)

    def _drift(self, names: list[str], found: list[Source]) -> Code | None:
        """A tight bound, for counters that are only set afresh, copied or added to."""
        starts: list[Source] = []
        gains: list[Source] = []

        def is_own(node: e.Expression) -> bool:
            counter = node.base if isinstance(node, e.Index) else node
            return isinstance(counter, e.Name) and range_of(counter.name) in names

        def is_foreign(node: e.Expression) -> bool:
            return set(self._read(node)).isdisjoint(names)

        for scan, whole in found:
            for node in _outcomes(folded(whole)):
                if is_foreign(node):
                    starts.append((scan, node))
                    continue
                own = gains_over(node, is_own)
                if own is None or len(own) > 1 or not all(is_foreign(one.amount) for one in own):
                    return None
                gains += [(scan, folded(one.signed)) for one in own]
        first, added = _numbers(starts), _numbers([*gains, (None, e.Number(0))])
        times = self._most_writes(names)
        if first and added:
            self.plain.update(names)
        if first and added and gains:
            return span(*(self._per_step(times * end(added), end(first)) for end in (min, max)))
        settled, gained = (self._all(part, self.known).values for part in (starts, gains))
        return self.helpers("gaining", settled, self._writes(names), gained) if gains else settled

    def _growth(self, names: list[str], found: list[Source]) -> Code:
        """One bound for any counters that feed one another."""
        writes = self._writes(names)
        changes = [(scan, node) for scan, node in found if set(self._read(node)) & set(names)]
        settled = self._all([source for source in found if source not in changes], self.known)

        def changed(start: Code) -> Extent:
            assumed = dict.fromkeys(names, Extent(start, writes, 1, 1))
            return self._all(changes, {**self.known, **assumed})

        size, step = self.helpers("size", settled.values), changed(_ZERO)
        if step.weight <= 1:
            most = f"{size} + {writes} * {self.helpers('size', step.values)}"
        else:
            self.fast.update(names)
            factor = self.helpers("size", changed(_SMALL).values)
            most = self.helpers("grown", f"max(1, {size})", factor, str(step.degree), writes)
        return self.helpers("around", most)

    def _all(self, found: list[Source], known: Known) -> Extent:
        return _either(self.of(folded(node), self.during(scan, known)) for scan, node in found)

    def during(self, scan: Scan | None, known: Known) -> Known:
        if scan is None:
            return known
        scanned = {}
        for reading in scan.readings:
            whole = self.of(reading.of, known)
            count = Code(f"max({whole.capacity}, {self.writer.number(reading.width)})")
            scanned |= dict.fromkeys(reading.names, whole._replace(capacity=count))
        positions = span(Code("0"), self.of(scan.readings[0].of, known).capacity)
        return {**known, **scanned, **dict.fromkeys(scan.position, Extent(positions))}

    def within(self, loops: Iterable[e.Each], known: Known) -> Known:
        for loop in loops:
            known = {**known, loop.name: self.of(loop.collection, known)}
        return known

    def of(self, node: e.Expression, known: Known) -> Extent:
        if is_boolean(node):
            return Extent(span(Code("0"), Code("1")))
        match node:
            case e.Number():
                return Extent(Code(f"{{{self.writer.number(node)}}}"))
            case e.Index(e.Name(name), _) if name in self.arrays:
                return known[range_of(name)]
            case e.Name(name):
                return known.get(name) or known.get(keys_of(name)) or known[range_of(name)]
            case e.Index(base):
                return self.of(base, known)
            case e.Conditional(_, then, otherwise):
                return _either([self.of(then, known), self.of(otherwise, known)])
            case e.Each(element):
                inner = self.of(element, self.within([node], known))
                outer = self.of(node.collection, known)
                count = f"{outer.capacity.at(PRODUCT)} * {inner.capacity.at(PRODUCT)}"
                nested = isinstance(element, e.Each)
                return inner._replace(capacity=Code(count, PRODUCT) if nested else outer.capacity)
        return self._combined(node, [self.of(child, known) for child in e.children(node)], known)

    def _combined(self, node: e.Expression, parts: list[Extent], known: Known) -> Extent:
        every, helpers = _either(parts), self.helpers
        match node:
            case e.Binary("+" | "-" as op):
                left, right = parts
                added = right.values if op == "+" else helpers("minus", right.values)
                total = helpers("plus", left.values, added)
                return every._replace(values=total, weight=left.weight + right.weight)
            case e.Binary("*"):
                return self._product(*parts)
            case e.Binary(op):
                bounding = parts[op == "%"]
                return bounding._replace(values=helpers("around", helpers("size", bounding.values)))
            case e.Unary():
                return every._replace(values=helpers("minus", every.values))
            case e.Apply(function) if not node.builtin.picks:
                return _FUNCTIONS[function](self, node, parts[0], known)
            case e.Span() | e.SetOf():
                hull = helpers("hull", every.values) if _spans(node) else every.values
                count = f"card({hull})" if _spans(node) else str(len(parts))
                return every._replace(values=hull, capacity=Code(count))
            case e.ListOf(items):
                counts = ", ".join([str(len(items)), *(part.capacity.text for part in parts)])
                return every._replace(capacity=Code(f"max([{counts}])"))
        return every

    def _absolute(self, _call: e.Apply, operand: Extent, _known: Known) -> Extent:
        return _either([operand])._replace(values=self.helpers("either_sign", operand.values))

    def _length(self, call: e.Apply, operand: Extent, known: Known) -> Extent:
        # A span of counters has as many members as they are large.
        degree = self._loop_degree(call.operands[0], known)
        counts = span(Code("0"), operand.capacity)
        return Extent(counts, weight=math.inf if degree else 0, degree=degree)

    def _sum(self, call: e.Apply, operand: Extent, known: Known) -> Extent:
        return self._product(self._length(call, operand, known), operand)

    def _loop_degree(self, node: e.Expression, known: Known) -> int:
        if not isinstance(node, e.Each):
            return sum(self.of(part, known).degree for part in _spans(node))
        inner = self._loop_degree(node.element, self.within([node], known))
        return self._loop_degree(node.collection, known) + inner

    def _product(self, left: Extent, right: Extent) -> Extent:
        sizes = " * ".join(self.helpers("size", part.values).text for part in (left, right))
        degree = left.degree + right.degree
        return Extent(
            self.helpers("around", sizes), weight=math.inf if degree else 0, degree=degree
        )


# A verdict is 0 or 1, and a function that picks a member has the extent of its operands.
_FUNCTIONS = {"abs": Extents._absolute, "len": Extents._length, "sum": Extents._sum}


def _outcomes(node: e.Expression) -> Iterator[e.Expression]:
    """Expressions of which one always has the value of this one."""
    match node:
        case e.Conditional(_, then, otherwise):
            yield from (*_outcomes(then), *_outcomes(otherwise))
        case e.Apply(_, (_, _, *_) as operands) if node.builtin.picks:
            yield from (outcome for operand in operands for outcome in _outcomes(operand))
        case _:
            yield node


def _numbers(sources: list[Source]) -> list[int]:
    """Every value that the expressions can have; or none, if they are not plain numbers."""
    found: list[int] = []
    for node in (outcome for _, whole in sources for outcome in _outcomes(whole)):
        if not (isinstance(node, e.Number) or is_boolean(node)):
            return []
        found += [node.value] if isinstance(node, e.Number) else [0, 1]
    return found


def _spans(node: e.Expression) -> list[e.Expression]:
    items = node.items if isinstance(node, e.SetOf) else (node,)
    return [item for item in items if isinstance(item, e.Span)]


def _either(extents: Iterable[Extent]) -> Extent:
    parts = list(extents)
    weight = max((part.weight for part in parts), default=0)
    degree = max((part.degree for part in parts), default=0)
    return Extent(union_of(part.values for part in parts), weight=weight, degree=degree)
