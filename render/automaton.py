"""The picture of an automaton: its states and transitions, and a key to its letters."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from string import ascii_uppercase
from typing import TYPE_CHECKING, NamedTuple

from ..automata.automaton import Automaton, Enum, Scan, Transition
from ..automata.expressions import Name
from ..automata.printing import show, show_argument, show_scan, show_update
from ..runtime.core.domain import Domain
from . import style
from .style import BLUE, GREEN, INK, MUTED, ORANGE, Text

if TYPE_CHECKING:
    from graphviz import Digraph

# Past this many arrows that close a cycle, ranking the states takes minutes and helps nobody.
_MOST_TANGLED = 60
_MOST_LETTERS = 40


@dataclass(frozen=True)
class Run:
    """What to highlight. States are (scan, state), and transitions are (scan, index)."""

    states: Collection[tuple[int, str]] = ()
    transitions: Collection[tuple[int, int]] = ()
    notes: Sequence[str] = ()


class TransitionText(NamedTuple):
    """`on` is letter names, a Domain of values, or None for `any`. `scan` counts from 0."""

    source: str
    target: str
    on: tuple[str, ...] | Domain | None
    guard: str | None
    updates: tuple[str, ...]
    scan: int


def transitions_of(automaton: Automaton) -> list[TransitionText]:
    return [
        TransitionText(
            t.source, t.target, t.on, t.guard and show(t.guard), (*map(show_update, t.updates),), k
        )
        for k, scan in enumerate(automaton.scans)
        for t in scan.transitions
    ]


def state_name(automaton: Automaton, state: str) -> str:
    """`rising`, or `matched(k)` for a state with parameters."""
    parameters = automaton.parameters.get(state)
    return f"{state}({', '.join(parameters)})" if parameters else state


def labels_of(automaton: Automaton, scan: Scan, on: tuple[str, ...] | Domain | None) -> str:
    if isinstance(on, Domain):
        return style.listed(on, _enum_read(automaton, scan), most=24)
    return "any" if on is None else ", ".join(on)


def _enum_read(automaton: Automaton, scan: Scan) -> Enum | None:
    read = scan.readings[0].of
    return next((a.enum for a in automaton.arguments if Name(a.name) == read), None)


def automaton_dot(automaton: Automaton, run: Run) -> str:
    scans = automaton.scans
    states = list(_states_by_scan(automaton))
    pairs = {(k, t.source, t.target) for k, scan in enumerate(scans) for t in scan.transitions}
    advice = "to_networkx() has the automaton at any size"
    style.check_size(sum(map(len, states)) + len(pairs), "this automaton", advice)
    tangled = sum(source != target for _, source, target in pairs) - sum(map(len, states))
    title = f"{automaton.name}({', '.join(map(show_argument, automaton.arguments))})"
    notes = [Text(note, ORANGE) for note in run.notes]
    picture = style.sheet("dot", style.heading(title, notes), rankdir="LR", nodesep="0.3")
    if tangled > _MOST_TANGLED or tangled * len(automaton.states) > 100 * _MOST_TANGLED:
        picture.graph_attr.update(layout="neato", overlap="scale", outputorder="edgesfirst")
        picture.edge_attr.update(len="4")
    picture.node("start", "", shape="point", style="invis")
    for number, names in enumerate(states):
        if len(states) == 1:
            _draw_scan(picture, automaton, number, names, run)
            continue
        frame = type(picture)(f"cluster_{number}")
        caption = Text(f"{'then ' if number else ''}scan {show_scan(scans[number])}", MUTED)
        # A frame makes no room for the labels of loops, but it does for its caption.
        widest = _draw_scan(frame, automaton, number, names, run)
        frame.attr(label=style.label(caption.wrapped(50), width=round(widest) + 16))
        frame.attr(style="rounded", color=style.FAINT, margin="14")
        picture.subgraph(frame)
        for state in states[number - 1] if number else ():
            before = _node(number - 1, states[number - 1][state])
            taken = (number, state) in run.states and (number - 1, state) in run.states
            colour = ORANGE if taken else MUTED
            picture.edge(before, _node(number, names[state]), style="dashed", color=colour)
    picture.edge("start", _node(0, states[0][automaton.start]), penwidth="1.3", len="1")
    panel = {"style": "rounded,filled", "color": style.FAINT, "fillcolor": style.PALE_GREY}
    picture.node("key", f"<{_key(automaton)}>", shape="box", margin="0.12", **panel)
    picture.edge("key", "start", style="invis", len="2")
    return picture.source


def _states_by_scan(automaton: Automaton) -> Iterator[dict[str, int]]:
    """The states to draw for each scan, numbered: those it uses, and those that carry over."""
    numbers = {state: number for number, state in enumerate(automaton.states)}
    present = {automaton.start}
    for scan in automaton.scans[:-1]:
        present |= {state for t in scan.transitions for state in (t.source, t.target)}
        yield {state: number for state, number in numbers.items() if state in present}
    yield numbers


def _node(scan: int, state: int) -> str:
    return f"s{scan}_{state}"


def _draw_scan(
    picture: Digraph, automaton: Automaton, number: int, states: dict[str, int], run: Run
) -> float:
    """Draw one scan's states and arrows, and return the width of the widest label."""
    last = number >= len(automaton.scans) - 1
    accepting = {state for line in automaton.accepts for state in line.states} if last else ()
    for state, index in states.items():
        visited = (number, state) in run.states
        lines = Text(state_name(automaton, state), INK, 14).wrapped(14)
        width, height = style.extent(lines)
        picture.node(
            _node(number, index),
            style.label(lines),
            shape="ellipse",
            style="filled",
            fixedsize="true",
            margin="0",
            width=style.inches(max(44, width * (1.1 if len(lines) == 1 else 1.3) + 18)),
            height=style.inches(max(44, height * 1.5)),
            peripheries="2" if state in accepting else "1",
            color=ORANGE if visited else BLUE,
            fillcolor=style.PALE_ORANGE if visited else style.PALE_BLUE,
        )
    arrows = _arrows(automaton, number, run) if automaton.scans else {}
    for (source, target), (lines, taken) in arrows.items():
        picture.edge(
            _node(number, states[source]),
            _node(number, states[target]),
            style.label(lines, cellpadding=1),
            color=ORANGE if taken else MUTED,
            penwidth="2.4" if taken else "1.2",
        )
    return max((line.width for lines, _ in arrows.values() for line in lines), default=0)


def _arrows(
    automaton: Automaton, number: int, run: Run
) -> dict[tuple[str, str], tuple[list[Text], bool]]:
    """One arrow per pair of states. Transitions that differ only in their labels share a line."""
    scan = automaton.scans[number]
    groups: dict[tuple[str, str], dict[object, list[int]]] = {}
    prefixes, short = _prefixes(automaton, scan), _short_guards(automaton)
    for index, t in enumerate(scan.transitions):
        taken = (number, index) in run.transitions
        alike = (prefixes.get(index), t.guard, t.updates, t.on is None, taken)
        groups.setdefault((t.source, t.target), {}).setdefault(alike, []).append(index)
    arrows = {}
    for pair, merged in groups.items():
        lines, any_taken = [], False
        for indices in merged.values():
            first, taken = scan.transitions[indices[0]], (number, indices[0]) in run.transitions
            on = labels_of(automaton, scan, _joined([scan.transitions[k] for k in indices]))
            prefix = prefixes.get(indices[0], "")
            if first.guard is not None:
                guard = show(first.guard)
                on = f"{'' if first.on is None else on} if {short.get(guard, guard)}".strip()
            words = prefix if prefix == "else" else prefix + on
            lines += [Text("", size=3)] if lines else []
            lines += Text(words, ORANGE if taken else INK).wrapped(34)
            for update in first.updates:
                lines += Text(show_update(update), GREEN, 11).wrapped(44)
            any_taken |= taken
        arrows[pair] = (lines, any_taken)
    return arrows


def _short_guards(automaton: Automaton) -> dict[str, str]:
    """A mark for each long guard that many transitions share, as those of a product do."""
    uses = Counter(t.guard for t in transitions_of(automaton))
    shared = [guard for guard, times in uses.items() if guard and len(guard) > 24 and times > 2]
    return {guard: f"‹{mark}›" for mark, guard in zip(ascii_uppercase, shared, strict=False)}


def _joined(transitions: Sequence[Transition]) -> tuple[str, ...] | Domain | None:
    labels = [transition.on for transition in transitions]
    if labels[0] is None:
        return None
    if isinstance(labels[0], Domain):
        runs = [run for on in labels if isinstance(on, Domain) for run in on.intervals]
        return Domain.from_intervals(runs)
    return tuple(dict.fromkeys(name for on in labels if isinstance(on, tuple) for name in on))


def _prefixes(automaton: Automaton, scan: Scan) -> dict[int, str]:
    """Where the order of a state's transitions matters: their ranks, and "else" for a fallback."""
    if automaton.nondeterministic:
        return {}
    by_source: dict[str, list[int]] = {}
    for index, transition in enumerate(scan.transitions):
        by_source.setdefault(transition.source, []).append(index)
    prefixes = {}
    for indices in by_source.values():
        last = scan.transitions[indices[-1]]
        if len(indices) > 1 and last.on is None and last.guard is None:
            prefixes[indices.pop()] = "else"
        if _overlap([scan.transitions[index] for index in indices]):
            prefixes.update((index, f"{rank}. ") for rank, index in enumerate(indices, 1))
    return prefixes


def _overlap(transitions: Sequence[Transition]) -> bool:
    def size(on: tuple[str, ...] | Domain | None) -> int:
        return on.size if isinstance(on, Domain) else len(on or ())

    if any(transition.on is None for transition in transitions):
        return len(transitions) > 1
    return bool(transitions) and size(_joined(transitions)) < sum(size(t.on) for t in transitions)


def _key(automaton: Automaton) -> str:
    """The rest of the spec, as a panel beside the states."""
    rows = []
    for keyword, words, colour in _key_lines(automaton):
        for k, line in enumerate(Text(words, colour, 11).wrapped(48)):
            word = Text("" if k else keyword, MUTED, 11)
            rows.append([style.cell(word, align="right"), style.cell(line, align="left")])
    return style.table(rows, cellpadding=2, cellspacing=1)


def _key_lines(automaton: Automaton) -> Iterator[tuple[str, str, str]]:
    for requirement in automaton.requires:
        yield "require", show(requirement), INK
    for number, scan in enumerate(automaton.scans):
        yield "then scan" if number else "scan", show_scan(scan), INK
        for letter in scan.letters[:_MOST_LETTERS]:
            condition = "else" if letter.condition is None else show(letter.condition)
            yield "letter", f"{letter.name}: {condition}", INK
        if len(scan.letters) > _MOST_LETTERS:
            yield "", f"and {len(scan.letters) - _MOST_LETTERS:,} more", MUTED
    for guard, mark in _short_guards(automaton).items():
        yield mark, guard, INK
    for counter in automaton.counters:
        yield "counter", f"{counter.name}{'[]' * counter.array} = {show(counter.first)}", GREEN
    plain = {s for line in automaton.accepts if line.condition is None for s in line.states}
    for line in automaton.accepts:
        if line.condition is not None and not plain.issuperset(line.states):
            states = ", ".join(state_name(automaton, state) for state in line.states)
            yield "accept", f"{states} if {show(line.condition)}".strip(), INK
    for result in automaton.returns:
        yield "return", f"{result.argument} = {show(result.value)}", INK
    if automaton.nondeterministic:
        yield "choice", "nondeterministic", INK
    elif any("1. " in _prefixes(automaton, scan).values() for scan in automaton.scans):
        yield "choice", "1. is tried before 2.", INK
