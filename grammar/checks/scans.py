"""Checking a `scan` line."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple, cast

from ...automata import expressions as e
from ...automata.automaton import Reading, Scan, Shape
from ...automata.printing import show
from ...automata.scans import SCANS
from ...base.errors import SpecError
from ...base.wording import choices, plural, quoted
from ..syntax.tokens import Token
from ..syntax.tree import Invoke
from .expressions import SCANNED, SOURCES, Context, Meaning, Sort, element_of


class Scanned(NamedTuple):
    """A scan, as yet without letters or transitions, and the names that it defines."""

    scan: Scan
    names: dict[str, Meaning]


def read_scan(parts: list[Any], context: Context) -> Scanned:
    _, word, grouped, _, source, _, at = parts
    groups: list[list[Token]] = [group.children for group in grouped.children]
    position: list[Token] = at.children if at else []
    names: dict[str, Meaning] = {}
    for token in [*(token for group in groups for token in group), *position]:
        if context.knowing(names).is_free(token.text, token.place):
            names[token.text] = Meaning("unknown", SCANNED)
    readings: list[Reading] = []
    with context.mistakes.noting():
        for group, each in _paired(groups, source):
            reading, sort = _reading(group, each, context.constant("a scan"))
            readings.append(reading)
            lone = SCANS[reading.shape].windowed and reading.width == e.Number(1)
            meaning = Meaning(sort, SCANNED, lone=lone)
            names |= {name: meaning for name in reading.names if name in names}
        _check_position(position, readings[0])
        names |= {token.text: Meaning("int", SCANNED) for token in position if token.text in names}
    scan = Scan(tuple(readings), (), (), tuple(token.text for token in position), place=word.place)
    return Scanned(scan, names)


def _paired(
    groups: list[list[Token]], source: e.Expression
) -> list[tuple[list[Token], e.Expression]]:
    if not (isinstance(source, Invoke) and source.name == "zip"):
        return [([token for group in groups for token in group], source)]
    _refuse_keywords(source)
    if len(groups) == 1 and len(groups[0]) == len(source.operands):  # (a, b), as in Python
        groups = [[token] for token in groups[0]]
    if len(source.operands) != len(groups):
        raise SpecError(
            f"this zip has {plural(len(source.operands), 'sequence')}, "
            f"but the scan has {plural(len(groups), 'name')} for them",
            source.place,
            "Give each one name, or names in brackets: scan (a, b), c in zip(window(x, 2), y).",
        )
    return list(zip(groups, source.operands, strict=True))


def _refuse_keywords(source: Invoke, allowed: str = "") -> None:
    for number, (name, _) in enumerate(source.keywords):
        if name.text != allowed or number:
            hint = "Write window(x, width, step=2)." if allowed else ""
            raise SpecError(f"{source.name} takes no {quoted(name.text)} here", name.place, hint)


def _reading(group: list[Token], source: e.Expression, context: Context) -> tuple[Reading, Sort]:
    names = tuple(token.text for token in group)
    if not isinstance(source, Invoke):
        of, sort = _sequence(source, context)
        if len(names) > 1:
            raise SpecError(
                f"each step reads one value of {show(of)[:60]}, but there are {len(names)} names",
                group[1].place,
                f"For neighbours write window({show(of)[:60]}, {len(names)}); "
                "for sequences side by side, zip(x, y).",
            )
        return Reading(names, of, place=source.place), element_of(sort)
    if source.name == "zip":
        raise SpecError("a zip cannot hold another", source.place, "Write zip(x, y, z).")
    if source.name not in SOURCES:
        hint = {
            "range": "Write a span, with both ends included: 0..n - 1.",
            "enumerate": "Name the position with `at`: scan a in x at i.",
        }.get(source.name) or choices(source.name, SOURCES, "ways to scan")
        raise SpecError(f"a scan cannot read {quoted(source.name)}", source.place, hint)
    return _SCANS[source.name](names, source, context)


def _pairs(names: tuple[str, ...], source: Invoke, context: Context) -> tuple[Reading, Sort]:
    _refuse_keywords(source)
    if len(source.operands) != 1 or len(names) != 2:
        message = "pairs takes one sequence, and gives two values"
        raise SpecError(message, source.place, "Write scan a, b in pairs(x).")
    of, sort = _sequence(source.operands[0], context)
    return Reading(names, of, "pairs", e.Number(2), place=source.place), element_of(sort)


def _sequence(source: e.Expression, context: Context) -> tuple[e.Expression, Sort]:
    meaning = context.names.get(source.name) if isinstance(source, e.Name) else None
    if meaning and meaning.sort == "int":
        raise SpecError(
            f"`{show(source)}` is one integer, so it cannot be scanned",
            source.place,
            "Declare a sequence with brackets: x: var[].",
        )
    return context.with_lengths(source).expect(source, ("array", "set", "table"))


def _window(names: tuple[str, ...], source: Invoke, context: Context) -> tuple[Reading, Sort]:
    _refuse_keywords(source, "step")
    if len(source.operands) != 2:
        hint = f"Write {source.name}(x, 2), or {source.name}(x, 2, step=2)."
        raise SpecError(f"{source.name} takes a sequence and a width", source.place, hint)
    of, sort = _sequence(source.operands[0], context)
    width = context.integer(source.operands[1])
    step = context.integer(source.keywords[0].value) if source.keywords else e.Number(1)
    for what, value in (("width", width), ("step", step)):
        if isinstance(value, e.Number) and value.value < 1 and not value.name:
            raise SpecError(f"a window's {what} must be at least 1", value.place)
    if isinstance(width, e.Number) and not width.name and len(names) not in (1, width.value):
        raise SpecError(
            f"the window is {width.value} wide, but the scan has {len(names)} names for it",
            width.place,
            f"Make the width {len(names)}, or give {plural(width.value, 'name')}.",
        )
    reading = Reading(names, of, cast(Shape, source.name), width, step, place=source.place)
    if len(names) > 1 or width == e.Number(1):
        return reading, element_of(sort)
    return replace(reading, whole=True), "array" if sort == "set" else sort


# A scan of items is written as the bare sequence.
_SCANS = {"pairs": _pairs} | {shape: _window for shape, kind in SCANS.items() if kind.windowed}


def _check_position(position: list[Token], first: Reading) -> None:
    wanted = len(SCANS[first.shape].at)
    if len(position) in (0, wanted):
        return
    if wanted == 1:
        raise SpecError("a step has one position", position[1].place, "Only pairs have two.")
    raise SpecError("a pair has two positions", position[0].place, "Write `at i, j`.")
