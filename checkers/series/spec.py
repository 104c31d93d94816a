"""The text of a time-series constraint: the guessing automaton, with a feature's counters."""

from __future__ import annotations

from typing import NamedTuple

from .names import Pattern
from .synthesis import INSIDE, LAST, LETTERS, OUTSIDE, Guesser

LOWEST, HIGHEST = -(2**63), 2**63 - 1  # they stand for the infinities

_LETTER_NAMES = dict(zip(LETTERS, ("up", "flat", "down"), strict=True))
_FEATURE_WORDS = {
    "width": "widths",
    "surf": "surfaces",
    "max": "greatest values",
    "min": "least values",
    "range": "ranges",
}
_AGGREGATOR_WORDS = {"sum": "sum", "max": "greatest", "min": "least"}


class _Counters(NamedTuple):
    """The counters with their first values, and the updates for each role of a step."""

    first: dict[str, int | str]
    inside: list[str]
    last: list[str]


def spec_text(
    name: str,
    guesser: Guesser,
    pattern: Pattern,
    feature: str,
    aggregator: str,
    default: int | None,
) -> str:
    counters = _counters(feature, aggregator, "a" if pattern.after else "a, b")
    counters, result, fallback = _with_default(counters, feature, aggregator, default)
    what = f"the {_AGGREGATOR_WORDS[aggregator]} of the {_FEATURE_WORDS.get(feature)} of the"
    trims = f", less {pattern.before} before and {pattern.after} after" * any(pattern[1:3])
    states = _state_names(guesser)
    lines = [
        f'"""result is {"the number of" if feature == "one" else what} occurrences in x, '
        f"or {fallback} without any.",
        f'An occurrence is the values of a maximal match of {pattern.regex}{trims}."""',
        "",
        *["nondeterministic"] * _guesses(guesser),
        "scan a, b in window(x, 2)",
        "letter up:   a < b",
        "letter flat: a == b",
        "letter down: a > b",
        "",
        *(f"counter {counter} = {value}" for counter, value in counters.first.items()),
        "",
        f"start {states[0]}",
        f"accept {', '.join(states[state] for state in sorted(guesser.accepting))}",
        "",
        *_transitions(guesser, states, counters),
        "",
        f"return result = {result}",
    ]
    body = "\n".join(line and f"  {line}" for line in lines)
    return f"constraint {name}(result: var, x: var[]) {{\n{body}\n}}\n"


def _counters(feature: str, aggregator: str, last_values: str) -> _Counters:
    """A step inside an occurrence brings its first value, and the last step `last_values`."""
    if feature == "one":
        return _Counters({"total": 0}, [], ["total += 1"])
    if feature in ("width", "surf"):
        each, closing = ("a", last_values.replace(",", " +"))
        if feature == "width":
            each, closing = "1", str(len(last_values.split()))
        if aggregator == "sum":
            return _Counters({"total": 0}, [f"total += {each}"], [f"total += {closing}"])
        present = _Counters({feature: 0}, [f"{feature} += {each}"], [f"{feature} = 0"])
        return _aggregated(present, f"{feature} + {closing}", feature, aggregator)
    if feature == aggregator:
        steps = [[f"best = {feature}(best, {values})"] for values in ("a", last_values)]
        return _Counters({"best": _neutral(feature, aggregator)}, *steps)
    kept = {"top": ("max", LOWEST), "bottom": ("min", HIGHEST)}
    kept = {name: pair for name, pair in kept.items() if feature in (pair[0], "range")}
    present = _Counters(
        {name: first for name, (_, first) in kept.items()},
        [f"{name} = {keep}({name}, a)" for name, (keep, _) in kept.items()],
        [f"{name} = {first}" for name, (_, first) in kept.items()],
    )
    value = " - ".join(f"{keep}({name}, {last_values})" for name, (keep, _) in kept.items())
    return _aggregated(present, value, feature, aggregator)


def _aggregated(present: _Counters, value: str, feature: str, aggregator: str) -> _Counters:
    """With the aggregate, which takes the present occurrence's `value` as that ends."""
    if aggregator == "sum":
        first, update = {"total": 0}, f"total += {value}"
    else:
        first, update = (
            {"best": _neutral(feature, aggregator)},
            f"best = {aggregator}(best, {value})",
        )
    return _Counters({**first, **present.first}, present.inside, [update, *present.last])


def _neutral(feature: str, aggregator: str) -> int | str:
    """A first value that every occurrence beats."""
    if aggregator == "max":
        return {"width": 0, "range": -1}.get(feature, LOWEST)
    return "len(x) + 1" if feature == "width" else HIGHEST


def _with_default(
    counters: _Counters, feature: str, aggregator: str, default: int | None
) -> tuple[_Counters, str, int | str]:
    """The counters, the result, and its value without an occurrence: by default, the paper's."""
    if aggregator == "sum":
        if not default:
            return counters, "total", 0
        noting = _Counters(
            counters.first | {"found": 0}, counters.inside, [*counters.last, "found = 1"]
        )
        return noting, f"total if found else {default}", default
    neutral = counters.first["best"]
    usual = {-1: 0, "len(x) + 1": "len(x)"}.get(neutral, neutral)
    fallback = usual if default is None else default
    result = "best" if fallback == neutral else f"best if best != {neutral} else {fallback}"
    return counters, result, fallback


def _guesses(guesser: Guesser) -> bool:
    return any(len({letter for letter, _ in row}) < len(row) for row in guesser.arcs)


def _state_names(guesser: Guesser) -> list[str]:
    inside = {target for row in guesser.arcs for (_, role), target in row.items() if role == INSIDE}
    kinds = [
        "inside" if state in inside else "outside" if state in guesser.accepting else "edge"
        for state in range(len(guesser.arcs))
    ]
    return [
        kind if kinds.count(kind) == 1 else f"{kind}_{kinds[: state + 1].count(kind)}"
        for state, kind in enumerate(kinds)
    ]


def _transitions(guesser: Guesser, states: list[str], counters: _Counters) -> list[str]:
    updates = {OUTSIDE: [], INSIDE: counters.inside, LAST: counters.last}
    width, lines = max(map(len, states)), []
    for source, row in enumerate(guesser.arcs):
        letters: dict[tuple[int, str], list[str]] = {}
        for (letter, role), target in row.items():
            letters.setdefault((target, "; ".join(updates[role])), []).append(_LETTER_NAMES[letter])
        for (target, changes), names in letters.items():
            arrow = f"{states[source]:{width}} -> {states[target]:{width}} on {', '.join(names)}"
            lines.append(f"{arrow} {{ {changes} }}" if changes else arrow)
    return lines
