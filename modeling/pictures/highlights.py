"""What a picture highlights: from a word, a solution, a fixed call or an explanation."""

from __future__ import annotations

import re
import reprlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ...automata.automaton import Argument, Automaton
from ...automata.checker import Checker, Configuration, Step
from ...automata.expressions import free_names
from ...automata.printing import show_literal
from ...base.errors import ArgumentError
from ...compiler.formulas.conjunction import as_one_automaton
from ...compiler.formulas.instance import Instance
from ...render.automaton import Run
from ...runtime.core.domain import Domain
from ..arguments import read_sequence, read_variable
from ..questions.reports import Best, Explanation, Repair
from ..scope import Scope, Scoped

_MOST_SHOWN = 24  # values or states in a caption, and lines of an explanation


@dataclass(frozen=True)
class Highlight:
    """By variable: the values to mark, the `word` to follow, and the arcs `asked` about."""

    marks: Mapping[int, Domain] = field(default_factory=dict)
    word: Mapping[int, int] | None = None
    asked: Mapping[int, Domain] = field(default_factory=dict)
    notes: Sequence[str] = ()


def graph_highlight(scope: Scope, subject: Any) -> Highlight:
    if subject is None:
        return Highlight()
    if isinstance(subject, Explanation):
        return _of_explanation(scope, subject)
    if isinstance(subject, Scoped):
        subject = subject.scope.by_name(subject.scope.domains())
    word: dict[int, int] = {}
    sequences = [name for name, where in scope.names.items() if not isinstance(where, int)]
    declared = scope.formula.automaton.arguments if isinstance(scope.formula, Instance) else ()
    constants = {argument.name for argument in declared if not argument.is_variable}
    for name, value in _by_name(subject, sequences).items():
        if name in constants:
            continue
        where, argument = scope.lookup(name), Argument(name, "var", scope.enums.get(name))
        if isinstance(where, int):
            pairs = [(where, read_variable(value, argument))]
        else:
            items = read_sequence(value, argument)
            if len(items) != len(where):
                raise ArgumentError(
                    f"highlight: {name} has {len(where)} positions, but the word has {len(items)}"
                )
            pairs = zip(where, items if isinstance(items, list) else items.tolist(), strict=True)
        for variable, source in pairs:
            domain = source if isinstance(source, Domain) else source.domain
            if domain.size == 1 and word.setdefault(variable, domain.min) == domain.min:
                continue
            if domain.size == 1 or not isinstance(where, int):
                raise ArgumentError(f"highlight needs one value for {scope.labels()[variable]}")
    marks = {variable: Domain(value) for variable, value in word.items()}
    return Highlight(marks, word, notes=_cost_notes(subject))


def _cost_notes(subject: Any) -> list[str]:
    if not isinstance(subject, Best):
        return []
    cost = subject.cost if isinstance(subject.cost, int) else f"{subject.cost:.12g}"
    return [f"cost {cost}, {'optimal' if subject.optimal else 'not proved optimal'}"]


def _by_name(subject: Any, sequences: Sequence[str]) -> Mapping[str, Any]:
    if isinstance(subject, Repair | Best):
        return subject.solution
    if isinstance(subject, Mapping):
        return subject
    if len(sequences) != 1 or isinstance(subject, str) or not hasattr(subject, "__iter__"):
        raise ArgumentError(
            "highlight takes a dict of values by argument name, a fixed call, or, where there is "
            f"one sequence, its values; not {reprlib.repr(subject)}"
        )
    return {sequences[0]: subject}


def _of_explanation(scope: Scope, explanation: Explanation) -> Highlight:
    # A caption has room across the page: the items of a list go on their heading's line.
    listed = re.sub(r"(?m)^( +.*)\n(?= )", r"\1; ", explanation.text)
    notes = [" ".join(line.split()) for line in listed.replace("\n ", " ").splitlines()]
    notes[_MOST_SHOWN // 2 :] = ["…"] if len(notes) > _MOST_SHOWN // 2 else []
    if explanation.solution is not None:
        return replace(graph_highlight(scope, explanation.solution), notes=notes)
    asked = [explanation.asked] if explanation.asked else []
    marks: dict[int, Domain] = {}
    for item in (*explanation.restrictions, *asked):
        where = scope.lookup(item.name)
        if isinstance(where, int):
            marks[where] = item.domain
        elif item.position is not None and item.position < len(where):
            marks[where[item.position]] = item.domain
        else:
            raise ArgumentError("highlight: this explanation is about another call")
    word = None
    if explanation.kind == "rejected":
        fixed = {v: domain for v, domain in enumerate(scope.domains()) if domain.size == 1} | marks
        word = {variable: domain.min for variable, domain in fixed.items() if domain}
    return Highlight(marks, word, {item.variable: item.domain for item in asked}, notes)


def automaton_run(automaton: Automaton, call: Callable[..., Scoped], subject: Any) -> Run:
    """The run of a word: an accepting one if there is one, and otherwise one that gets furthest."""
    if subject is None:
        return Run()
    arguments = _ground_arguments(automaton, call, subject)
    checker = Checker(automaton)
    steps = list(checker.run(arguments))
    died = steps.pop() if steps and not steps[-1].after else None
    ends = steps[-1].after if steps else checker.start(arguments)
    if not ends:
        return Run(notes=["no run starts: a counter's first value is undefined"])
    verdicts = [(_verdict(checker, end, arguments), end) for end in ends]
    verdict, here = max(verdicts, key=lambda pair: pair[0].startswith("accepted"))
    scan_of = {id(scan): number for number, scan in enumerate(automaton.scans)}
    ranks = {id(t): k for scan in automaton.scans for k, t in enumerate(scan.transitions)}
    later = scan_of[id(died.scan)] if died else max(0, len(automaton.scans) - 1)
    states, transitions, names = set(), set(), [here.state]
    for step in reversed(steps):
        scan = scan_of[id(step.scan)]
        move = next(move for move in step.moves if move.after == here)
        states.update((number, here.state) for number in range(scan, later + 1))
        transitions.add((scan, ranks[id(move.transition)]))
        here, later = move.before, scan
        names.append(here.state)
    states.update((number, here.state) for number in range(later + 1))
    notes = [*_cost_notes(subject), _word(automaton, arguments)]
    notes += [_cut(names[::-1], " → ")] if len(automaton.states) > 1 else []
    return Run(states, transitions, [*notes, _death(died, len(steps)) if died else verdict])


def _ground_arguments(
    automaton: Automaton, call: Callable[..., Scoped], subject: Any
) -> dict[str, Any]:
    """The checker's arguments. A result that was left out is None."""
    if isinstance(subject, Explanation):
        raise ArgumentError(
            "highlight: an explanation is shown on call.graph(); the automaton takes the call"
        )
    if not isinstance(subject, Scoped):
        sequences = [argument.name for argument in automaton.arguments if argument.kind == "var[]"]
        subject = call(**_by_name(subject, sequences))
    scope, instance = subject.scope, as_one_automaton(subject.scope.formula)
    if not isinstance(instance, Instance) or instance.automaton.arguments != automaton.arguments:
        raise ArgumentError(f"highlight: this is not a call of {automaton.name}")
    read = set().union(*map(free_names, automaton.expressions()))
    results = {result.argument for result in automaton.returns} - read
    domains = scope.domains()
    for name, _, variable in scope.occurrences():
        if domains[variable].size != 1 and name not in results:
            raise ArgumentError(f"highlight needs one value for {scope.labels()[variable]}")
    return instance.with_items([domain.min if domain.size == 1 else None for domain in domains])


def _verdict(checker: Checker, end: Configuration, arguments: Mapping[str, Any]) -> str:
    results = checker.results(end, arguments)
    if results is None or not checker.accepts(end, arguments):
        return "rejected: the run ends without accepting"
    returned = ", ".join(f"{name} = {value}" for name, value in results)
    if any(arguments[name] not in (None, value) for name, value in results):
        return f"rejected: the run returns {returned}"
    return f"accepted, with {returned}" if returned else "accepted"


def _death(step: Step, number: int) -> str:
    letter = f" ({step.letter})" if step.letter else ""
    return f"rejected: the run dies at step {number}{letter}"


def _word(automaton: Automaton, arguments: Mapping[str, Any]) -> str:
    parts = []
    for argument in automaton.arguments:
        value = arguments[argument.name]
        if argument.kind == "var[]":
            values = [show_literal(item, argument.enum) for item in value]
            parts.append(f"{argument.name} = [{_cut(values, ', ')}]")
        elif argument.kind == "var" and value is not None:
            parts.append(f"{argument.name} = {show_literal(value, argument.enum)}")
    return ", ".join(parts)


def _cut(words: Sequence[str], between: str) -> str:
    if len(words) > _MOST_SHOWN:
        words = [*words[: _MOST_SHOWN - 5], "…", *words[-4:]]
    return between.join(words)
