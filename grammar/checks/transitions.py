"""Checking transitions: their labels, guards and updates, and that none hides another."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import Any

from ...automata import expressions as e
from ...automata.automaton import ONLY_STATE, Scan, Transition, Update
from ...automata.evaluation import Undefined, evaluate
from ...automata.printing import show
from ...base.errors import Place, SpecError
from ...base.wording import choices, closest, quoted
from ...runtime.core.domain import EVERYTHING, Domain, union
from ..syntax.reporting import Mistakes
from ..syntax.tokens import Token
from .expressions import COUNTER, MEMBER, PARAMETER, Context
from .states import Mention, Parameters


def read_transition(
    parts: list[Any], scan: Scan, context: Context, parameters: Parameters
) -> Transition:
    source, target, word, labels, _, guard, block = parts
    names, place = (ONLY_STATE, ONLY_STATE), word.place
    tests: list[e.Expression] = []
    values: dict[str, e.Expression] = {}
    if source is not None:
        source, target = Mention.of(source), Mention.of(target)
        names, place = (source.name, target.name), source.token.place
        context, tests = parameters.bind(source, context)
        values = parameters.values(target, context)
    guard = all_of([*tests, context.optional(guard)])
    written = [_update(item.children, context) for item in block.children[:-1]] if block else []
    updates = parameters.updates(names[0], values, written)
    return Transition(*names, _labels(labels.children, scan, context), guard, updates, place=place)


def all_of(tests: Sequence[e.Expression | None]) -> e.Expression | None:
    given = tuple(test for test in tests if test is not None)
    return e.Logic("and", given) if len(given) > 1 else next(iter(given), None)


def _update(parts: list[Any], context: Context) -> Update:
    name, index, sign, value = parts
    meaning = context.names.get(name.text)
    shown = quoted(name.text)
    if meaning is None:
        counters = [known for known, it in context.names.items() if it.role == COUNTER]
        hint = closest(name.text, counters) or f"Add the line `counter {name.text[:60]} = 0`."
        context.mistakes.add(f"there is no counter {shown}", name.place, hint)
    elif meaning.role != COUNTER:
        hint = "Count in a counter, and end with `return result = counter`."
        if meaning.role == PARAMETER:
            hint = "Give its next value in the target state's brackets."
        message = f"{shown} is {meaning.role}, and only a counter can change"
        context.mistakes.add(message, name.place, hint)
    elif meaning.sort == "cells" and index is None:
        hint = f"Change one cell: {name.text}[a] {sign.text} ..."
        context.mistakes.add(f"{shown} is an array of counters", name.place, hint)
    elif meaning.sort == "int" and index is not None:
        hint = f"Declare an array as `counter {name.text}[] = 0`."
        context.mistakes.add(f"{shown} is one counter, not an array", name.place, hint)
    index, value = context.optional(index), context.integer(value)
    return Update(name.text, sign.text, value, index, place=name.place)


def check_reads_one_value(scan: Scan, context: Context, place: Place | None) -> None:
    """Values can be labels only where a step reads one integer."""
    sorts = [context.names[name].sort for name in scan.names if name in context.names]
    if sorts != ["int"] and sorts and "unknown" not in sorts:
        raise SpecError(
            f"a step reads several values ({', '.join(scan.names)}), so a label must be a letter",
            place,
            "Define letters, as in `letter up: a < b`, or write `on any if ...`.",
        )


def _labels(labels: list[Any], scan: Scan, context: Context) -> tuple[str, ...] | Domain | None:
    if isinstance(labels[0], Token):
        return None
    if not scan.letters:
        check_reads_one_value(scan, context, labels[0].place)
        return union([_values(label, scan, context) for label in labels])
    letters = {letter.name: None for letter in scan.letters}
    for label in labels:
        if not isinstance(label, e.Name):
            hint = f"Use one of {', '.join(letters)}, or test the value: on any if ..."
            message = "this scan has letters, so its labels are letters and not values"
            context.mistakes.add(message, label.place, hint)
        elif label.name not in letters:
            hint = _FALLBACK.get(label.name) or choices(label.name, letters, "letters")
            context.mistakes.add(f"there is no letter {quoted(label.name)}", label.place, hint)
    return tuple(dict.fromkeys(label.name for label in labels if isinstance(label, e.Name)))


_FALLBACK = dict.fromkeys(["else", "_", "default", "any"], "For a fallback, write `on any` alone.")


def _values(label: e.Expression, scan: Scan, context: Context) -> Domain:
    if isinstance(label, e.Name) and label.name not in context.names:
        members = [name for name, meaning in context.names.items() if meaning.role == MEMBER]
        hint = _FALLBACK.get(label.name) or closest(label.name, members)
        hint = hint or f"Define it above, as in `letter {label.name[:60]}: ...`."
        raise SpecError(f"there is no letter or value {quoted(label.name)}", label.place, hint)
    known = len(context.mistakes.found)
    checked, sort = context.expect(label, ("int", "set"))
    if sort == "unknown" or len(context.mistakes.found) > known:
        return Domain()
    match checked:
        case e.Binary("-", e.Number() as low, e.Number() as high) if low.value < high.value:
            hint = f"For a range, write {show(low)}..{show(high)}."
            raise SpecError(f"`{show(checked)}` is a subtraction", label.place, hint)
    if e.free_names(checked) or any(isinstance(part, e.Apply) for part in e.walk(checked)):
        test = f"{''.join(scan.names[:1])} {'in' if sort == 'set' else '=='} {show(checked)[:60]}"
        message = "a label must be a fixed value, with no argument, counter or function in it"
        raise SpecError(message, label.place, f"Write `on any if {test}`.")
    try:
        values = Domain(evaluate(checked, {}))
    except Undefined:
        raise SpecError(f"`{show(checked)[:60]}` has no value", label.place) from None
    if not values:
        raise SpecError(f"`{show(checked)[:60]}` holds no value", label.place, "Write low..high.")
    return values


class _Covered:
    """The labels that unguarded transitions have taken, as sorted intervals."""

    def __init__(self) -> None:
        self.lows: list[int] = []
        self.highs: list[int] = []

    def has(self, low: int, high: int) -> bool:
        at = bisect_right(self.lows, low)
        return at > 0 and high <= self.highs[at - 1]

    def add(self, low: int, high: int) -> None:
        first, end = bisect_left(self.highs, low - 1), bisect_right(self.lows, high + 1)
        self.lows[first:end] = [min([low, *self.lows[first:end]])]
        self.highs[first:end] = [max([high, *self.highs[first:end]])]


def check_none_hidden(scan: Scan, mistakes: Mistakes) -> None:
    numbers = {letter.name: number for number, letter in enumerate(scan.letters)}
    everything = [(0, len(numbers) - 1)] if numbers else EVERYTHING.intervals
    covered: dict[str, _Covered] = {}
    for transition in scan.transitions:
        on = transition.on
        if isinstance(on, tuple):
            spans = [(numbers[name], numbers[name]) for name in on if name in numbers]
        else:
            spans = everything if on is None else on.intervals
        taken = covered.setdefault(transition.source, _Covered())
        if spans and all(taken.has(*span) for span in spans):
            mistakes.add(
                "this transition is never taken: earlier ones without a guard take all it reads",
                transition.place,
                "The first that applies wins, so move it up or remove it. "
                "If each should be possible, add the line `nondeterministic`.",
            )
        elif transition.guard is None:
            for span in spans:
                taken.add(*span)
