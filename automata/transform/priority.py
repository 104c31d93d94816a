"""Writing out "the first transition that applies", for automata that become nondeterministic.

A later transition must then say that no earlier guard holds. `not guard` will not do: an
undefined guard is false, and so is its negation. So each guard first asks whether it is defined.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from ...base.limits import exceeded, limit
from ...runtime.core.domain import EVERYTHING, Domain
from .. import expressions as e
from ..automaton import Automaton, Scan, Transition
from .substitute import all_of, fresh, substitute

Labels = tuple[str, ...] | Domain | None
Condition = e.Expression | None  # None is true

_ZERO, _ONE = e.Number(0), e.Number(1)


def label_set(on: Labels, scan: Scan) -> Domain:
    """The values of a transition, or the numbers of its letters."""
    if isinstance(on, Domain):
        return on
    if not scan.letters:
        return EVERYTHING
    return Domain([k for k, letter in enumerate(scan.letters) if on is None or letter.name in on])


def labels_of(chosen: Domain, scan: Scan) -> Labels:
    """The inverse of `label_set`."""
    if scan.letters:
        return tuple(scan.letters[k].name for k in chosen)
    return None if chosen == EVERYTHING else chosen


def without_hidden(scan: Scan) -> Scan:
    """A deterministic scan, less the labels that an earlier unguarded transition always takes."""
    taken: dict[str, Domain] = {}
    kept = []
    for transition in scan.transitions:
        labels, hidden = label_set(transition.on, scan), taken.get(transition.source, Domain())
        if left := labels - hidden:
            same = left == labels
            kept.append(transition if same else replace(transition, on=labels_of(left, scan)))
        if transition.guard is None:
            taken[transition.source] = hidden | labels
    return replace(scan, transitions=tuple(kept))


def without_priority(automaton: Automaton) -> Automaton:
    """The same runs, from transitions that may all be tried."""
    if automaton.nondeterministic:
        return automaton
    guards = _Guards(automaton)
    scans = tuple(_exclusive(without_hidden(scan), guards) for scan in automaton.scans)
    return replace(automaton, scans=scans, nondeterministic=True)


def _exclusive(scan: Scan, guards: _Guards) -> Scan:
    earlier: dict[str, list[tuple[Domain, e.Expression]]] = {}
    written: list[Transition] = []
    size = 0
    for transition in scan.transitions:
        labels = label_set(transition.on, scan)
        cases: list[tuple[Domain, list[Condition]]] = [(labels, [])]
        for rival, refusal in earlier.get(transition.source, ()):
            split = [(part & rival, [*refusals, refusal]) for part, refusals in cases]
            split += [(part - rival, refusals) for part, refusals in cases]
            cases = [case for case in split if case[0]]
        for part, refusals in cases:
            size += len(refusals)
            guard = all_of([*refusals, transition.guard])
            written.append(replace(transition, on=labels_of(part, scan), guard=guard))
        if size > limit("expression_size"):
            raise exceeded("expression_size", "the guards, with their order written out,")
        if transition.guard is not None:
            refusal = guards.fails(transition.guard)
            earlier.setdefault(transition.source, []).append((labels, refusal))
    return replace(scan, transitions=tuple(written))


def _negated(condition: Condition) -> e.Expression:
    return _ZERO if condition is None else e.Unary("not", condition)


def _unless(excuse: e.Expression, condition: Condition) -> Condition:
    return None if condition is None else e.Logic("or", (excuse, condition))


def _some(condition: Condition, name: str, collection: e.Expression) -> e.Expression:
    return e.Apply("any", (e.Each(condition or _ONE, name, collection),))


class _Guards:
    """Conditions that are never undefined, about expressions that may be."""

    def __init__(self, automaton: Automaton) -> None:
        self._arrays = {counter.name for counter in automaton.counters if counter.array}
        self._sets = self._arrays | {a.name for a in automaton.arguments if a.kind == "set"}

    def fails(self, guard: e.Expression) -> e.Expression:
        return _negated(all_of([self.defined(guard), guard]))

    def _each_defined(self, expressions: Iterable[e.Expression]) -> Condition:
        return all_of(map(self.defined, expressions))

    def defined(self, expression: e.Expression) -> Condition:
        match expression:
            case e.Binary("//" | "%", left, right):
                safe = isinstance(right, e.Number) and right.value != 0
                divisor = None if safe else e.Compare(("!=",), (right, _ZERO))
                return all_of([self._each_defined((left, right)), divisor])
            case e.Index(base, index) if not self._is_among(base, self._arrays):
                inside = e.Compare(("<=", "<"), (_ZERO, index, e.Apply("len", (base,))))
                return all_of([self._each_defined((base, index)), inside])
            case e.Logic(op, (first, *rest)) if rest:
                stops = first if op == "or" else _negated(first)
                later = self.defined(e.Logic(op, tuple(rest)))
                return all_of([self.defined(first), _unless(stops, later)])
            case e.Compare((op, *ops), (first, second, *rest)) if rest:
                head = e.Compare((op,), (first, second))
                return self.defined(e.Logic("and", (head, e.Compare(tuple(ops), (second, *rest)))))
            case e.Conditional(test, then, otherwise):
                yes, no = self.defined(then), self.defined(otherwise)
                return all_of([self.defined(test), _unless(_negated(test), yes), _unless(test, no)])
            case e.Apply(_, (e.Each() as loop,)) if expression.builtin.stops_at is not None:
                return self._defined_until(loop, expression.builtin.stops_at)
            case e.Apply(_, (collection,), default) if expression.builtin.picks:
                fallback = _ZERO if default is None else self.defined(default)
                inhabited = _unless(self._inhabited(collection), fallback)
                return all_of([self.defined(collection), inhabited])
            case e.Each(element, name, collection, condition):
                body = self._when(condition, self.defined(element))
                every = body and e.Apply("all", (e.Each(body, name, collection),))
                return all_of([self.defined(collection), every])
        return self._each_defined(e.children(expression))

    def _when(self, condition: Condition, defined: Condition) -> Condition:
        if condition is None:
            return defined
        return all_of([self.defined(condition), _unless(_negated(condition), defined)])

    def _inhabited(self, collection: e.Expression) -> e.Expression:
        if not isinstance(collection, e.Each):
            return e.Compare((">",), (e.Apply("len", (collection,)), _ZERO))
        element = collection.element
        inner = self._inhabited(element) if isinstance(element, e.Each) else _ONE
        return e.Apply("any", (replace(collection, element=inner),))

    def _defined_until(self, loop: e.Each, stop: bool) -> Condition:
        """`any` and `all` stop early: an undefined element matters only if none before stops."""
        element = loop.element
        if isinstance(element, e.Each):
            element = e.Apply("any" if stop else "all", (element,))
        fine = self._when(loop.condition, self.defined(element))
        if fine is None:
            return self.defined(loop.collection)
        stops = all_of([fine, loop.condition, element if stop else _negated(element)])
        assert stops is not None
        taken = e.free_names(loop) | {loop.name}
        this, before = e.Name(fresh("k", taken)), e.Name(fresh("j", taken))
        keys = loop.collection
        items: list[e.Expression] = [this, before]
        if not isinstance(keys, e.Span | e.SetOf) and not self._is_among(keys, self._sets):
            items = [e.Index(keys, key) for key in items]
            keys = e.Span(_ZERO, e.Binary("-", e.Apply("len", (keys,)), _ONE))
        earlier = [e.Compare(("<",), (before, this)), substitute(stops, {loop.name: items[1]})]
        broken = _negated(substitute(fine, {loop.name: items[0]}))
        reached = _negated(_some(all_of(earlier), before.name, keys))
        met = _some(all_of([broken, reached]), this.name, keys)
        return all_of([self.defined(loop.collection), _negated(met)])

    @staticmethod
    def _is_among(expression: e.Expression, names: set[str]) -> bool:
        return isinstance(expression, e.Name) and expression.name in names
