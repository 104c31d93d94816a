"""Making two scans advance together, so that one step of a product is a step of each part."""

from __future__ import annotations

from dataclasses import replace

from ... import expressions as e
from ...automaton import Automaton, Letter, Reading, Scan, Transition
from ...scans import SCANS
from ..priority import label_set, labels_of
from ..substitute import all_of, fresh, substitute_in_scan

_ONE = e.Number(1)
_MOST_WARM_UP_STATES = 64


def in_step(first: Scan, second: Scan) -> bool:
    """Whether the scans are sure to take the same number of steps, once padded if need be."""
    return _alike(first, second) or (
        _warm_up_width(first) is not None
        and _warm_up_width(second) is not None
        and any(a.of == b.of for a in first.readings for b in second.readings)
    )


def _geometry(reading: Reading) -> Reading:
    return replace(reading, names=(), whole=False)


def _alike(first: Scan, second: Scan) -> bool:
    """Whether they have a reading in common, and count positions in the same way."""
    a, b = first.readings[0], second.readings[0]
    both_stride = SCANS[a.shape].strides and SCANS[b.shape].strides
    same_positions = a.step == b.step and (both_stride or a.shape == b.shape)
    shared = set(map(_geometry, first.readings)) & set(map(_geometry, second.readings))
    return bool(shared) and (same_positions or not (first.position or second.position))


def _warm_up_width(scan: Scan) -> e.Expression | None:
    """How many values the scan needs for its first step, if it then takes a step per value."""
    if any(reading.step != _ONE or not SCANS[reading.shape].strides for reading in scan.readings):
        return None
    widths = {reading.width if SCANS[reading.shape].waits else _ONE for reading in scan.readings}
    return widths.pop() if len(widths) == 1 else None


def aligned(first: Automaton, i: int, second: Automaton, j: int) -> tuple[Automaton, Automaton]:
    """The automata, with scans i and j (which are `in_step`) given the same readings.

    A letter that may raise is not evaluated until its own window is full.
    """
    if not _alike(first.scans[i], second.scans[j]):
        first, second = _padded(first, i), _padded(second, j)
    a, b = first.scans[i], second.scans[j]
    readings: list[Reading] = []
    for reading in (*a.readings, *b.readings):
        hosts = [k for k, other in enumerate(readings) if _overlap(other, reading)]
        if not hosts:
            readings.append(reading)
        elif len(reading.names) > len(readings[hosts[0]].names):
            readings[hosts[0]] = reading
    position = a.position or b.position
    names: dict[str, e.Expression] = {
        old: e.Name(new) for old, new in zip(b.position, position, strict=False)
    }
    for reading in (*a.readings, *b.readings):
        host = next(other for other in readings if _overlap(other, reading))
        ends = zip(reversed(reading.names), reversed(host.names), strict=False)
        names.update((old, e.Name(new)) for old, new in ends)
    return (
        with_scan(first, i, _rereading(a, names, readings, position)),
        with_scan(second, j, _rereading(b, names, readings, position)),
    )


def _overlap(first: Reading, second: Reading) -> bool:
    """Whether the one with more names reads all that the other does, as its last values."""
    if first.whole or second.whole:
        return first.whole == second.whole and _geometry(first) == _geometry(second)
    trailing = all(
        reading.shape in ("items", "padded")
        and reading.step == _ONE
        and reading.width == e.Number(len(reading.names))
        for reading in (first, second)
    )
    return _geometry(first) == _geometry(second) or (trailing and first.of == second.of)


def _rereading(
    scan: Scan, names: dict[str, e.Expression], readings: list[Reading], position: tuple[str, ...]
) -> Scan:
    return replace(substitute_in_scan(scan, names), readings=tuple(readings), position=position)


def with_scan(automaton: Automaton, number: int, scan: Scan) -> Automaton:
    scans = automaton.scans
    return replace(automaton, scans=(*scans[:number], scan, *scans[number + 1 :]))


def _padded(automaton: Automaton, number: int) -> Automaton:
    """The scan takes a step at every value, and lets pass those before its window is full."""
    scan = automaton.scans[number]
    width = _warm_up_width(scan)
    assert width is not None
    if width == _ONE:
        return automaton
    delay = e.Number(width.value - 1) if isinstance(width, e.Number) else e.Binary("-", width, _ONE)
    shifted = {name: e.Binary("-", e.Name(name), delay) for name in scan.position}
    scan = substitute_in_scan(with_else(scan), shifted)
    scan = replace(scan, readings=tuple(replace(r, shape="padded") for r in scan.readings))
    position = scan.position or (f"i#{scan.names[0]}",)
    early = e.Compare(("<",), (e.Name(position[0]), delay))
    full = e.Compare((">=",), (e.Name(position[0]), delay))
    # The part never reads a padded window. Its letters may still be evaluated there if that can do
    # no harm, since a scan that does not read the position suits the kernels.
    if any(may_raise(letter.condition) for letter in scan.letters):
        letters = tuple(
            replace(one, condition=one.condition and all_of([full, one.condition]))
            for one in scan.letters
        )
        scan = replace(scan, letters=letters, position=position)
    if number == 0 and isinstance(delay, e.Number) and 0 < delay.value <= _MOST_WARM_UP_STATES:
        return _with_warm_up_states(with_scan(automaton, 0, scan), delay.value)
    waits = [Transition(state, state, None, early) for state in automaton.states]
    moves = [replace(t, guard=all_of([full, t.guard])) for t in scan.transitions]
    return with_scan(
        automaton, number, replace(scan, transitions=(*waits, *moves), position=position)
    )


def may_raise(condition: e.Expression | None) -> bool:
    """Whether some values could make it overflow, pass a limit, or upset a Python relation."""
    for node in e.walk(condition) if condition is not None else ():
        match node:
            case e.Binary("//", _, e.Number(divisor)) if divisor != -1:
                continue
            case e.Binary("+" | "-" | "*" | "//") | e.Unary("-") | e.Each():
                return True
            case e.Apply() if not node.builtin.picks:
                return True
            case e.Ask(relation) if not isinstance(relation, frozenset):
                return True
    return False


def with_else(scan: Scan) -> Scan:
    """Some letter always holds; where none did, it is one that no transition takes."""
    if not scan.letters or any(letter.condition is None for letter in scan.letters):
        return scan
    listed = tuple(replace(t, on=labels_of(label_set(t.on, scan), scan)) for t in scan.transitions)
    other = Letter(fresh("other", {letter.name for letter in scan.letters}), None)
    return replace(scan, letters=(*scan.letters, other), transitions=listed)


def _with_warm_up_states(automaton: Automaton, count: int) -> Automaton:
    """If the sequence ends while the first scan warms up, the run goes on as from the start."""
    start = automaton.start
    warming = [fresh(f"read {k}", automaton.states) for k in range(count)]
    steps = zip(warming, [*warming[1:], start], strict=True)
    added = [[Transition(source, target, None) for source, target in steps]]
    for scan in automaton.scans[1:]:
        leaving = [t for t in scan.transitions if t.source == start]
        added.append([replace(t, source=state) for state in warming for t in leaving])
    return replace(
        automaton,
        scans=tuple(
            replace(scan, transitions=(*more, *scan.transitions))
            for scan, more in zip(automaton.scans, added, strict=True)
        ),
        states=(*warming, *automaton.states),
        start=warming[0],
        accepts=tuple(
            replace(line, states=(*warming, *line.states)) if start in line.states else line
            for line in automaton.accepts
        ),
    )
