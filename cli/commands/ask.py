"""The commands that ask a call a question. Each returns whether the answer is a yes."""

from __future__ import annotations

import re
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import nullcontext
from itertools import chain, groupby, islice
from typing import Any, NamedTuple

from ...base.errors import ArgumentError, LimitError
from ...base.wording import plural
from ...modeling.answers import plain
from ...modeling.call import Call
from ...modeling.constraint import Constraint
from ...modeling.questions.explain import why_it_fails
from ...modeling.result import Result
from ...modeling.solver.solution import TimeLimitError
from ...runtime.core.domain import Domain
from ..data.rows import Row, read_rows
from ..data.values import Signature
from ..output import (
    at,
    domain_text,
    json_domain,
    long_integers,
    print_json,
    solution_text,
    table,
)
from ..specs import find


class Answer(NamedTuple):
    """Only one of `data` and `lines` is asked for, so both are made on demand.

    `cut_short` receives the error that ends a listing early, to be raised once the output is whole.
    """

    yes: bool
    data: Callable[[], dict[str, Any]]
    lines: Callable[[], Iterable[str]]
    cut_short: Sequence[LimitError] = ()


def answers_for(rows: list[Row], ask: Callable[[Call], Answer]) -> list[Answer]:
    answers = []
    for row in rows:
        with nullcontext() if row.line is None else at(row.title):
            answers.append(ask(row.call))
    return answers


def _report(options: Namespace, constraint: Constraint, ask: Callable[[Call], Answer]) -> bool:
    rows = read_rows(constraint, options)
    return print_answers(options, rows, answers_for(rows, ask))


def print_answers(options: Namespace, rows: list[Row], answers: list[Answer]) -> bool:
    with long_integers():
        if options.json:
            print_json(answers[0].data() if rows[0].line is None else _rows_json(rows, answers))
        else:
            _print_lines(rows, answers)
    for row, answer in zip(rows, answers, strict=True):
        if answer.cut_short:
            with nullcontext() if row.line is None else at(row.title):
                raise answer.cut_short[0]
    return all(answer.yes for answer in answers)


def _print_lines(rows: list[Row], answers: list[Answer]) -> None:
    for row, answer in zip(rows, answers, strict=True):
        if row.line is not None:
            print(f"{row.title}:")
        for line in answer.lines():
            print(line if row.line is None else f"  {line}".rstrip())


def _rows_json(rows: list[Row], answers: list[Answer]) -> dict[str, Any]:
    pairs = zip(rows, answers, strict=True)
    return {"rows": ({"line": r.line, "name": r.name, **answer.data()} for r, answer in pairs)}


def run_check(options: Namespace) -> bool:
    rows = read_rows(find(options.spec, options.variables), options)
    if rows[0].line is None:
        answer = _check(rows[0].call, may_be_open=False)
        print_json(answer.data()) if options.json else print(*answer.lines(), sep="\n")
        return answer.yes
    answers = answers_for(rows, lambda call: _check(call, may_be_open=True))
    verdicts = [answer.data()["holds"] for answer in answers]
    failed, unsettled = verdicts.count(False), verdicts.count(None)
    if options.json:
        holds = False if failed else None if unsettled else True
        print_json({"holds": holds, **_rows_json(rows, answers)})
        return not failed
    for row, answer in zip(rows, answers, strict=True):
        if not answer.yes:
            print(f"{row.title} " + row.with_headings("\n  ".join(answer.lines())))
    summary = f"{plural(len(rows), 'row')}: {verdicts.count(True):,} holding, {failed:,} failing"
    print(summary + (f", {unsettled:,} not yet fixed" if unsettled else ""))
    return not failed


def _check(call: Call, may_be_open: bool) -> Answer:
    """A row with open cells fails only if no way of filling them in holds."""
    scope = call.scope
    domains = scope.domains()
    holds: bool | None
    if not may_be_open or all(domain.size == 1 for domain in domains):
        holds = call.check()
    else:
        result = call.propagate()
        cells = (domains[v] for _, position, v in scope.occurrences() if position is not None)
        holds = result.feasible if all(domain.size == 1 for domain in cells) else None
        holds = holds if result else False
    why = None
    if holds is False:
        try:
            why = why_it_fails(scope)
        except LimitError as error:
            why = f"It is too large to explain: {error}"
    return Answer(
        holds is not False,
        lambda: {"holds": holds, "why": why},
        lambda: ["holds"] if why is None else ["fails", *why.splitlines()],
    )


def run_propagate(options: Namespace) -> bool:
    def ask(call: Call) -> Answer:
        result = call.propagate(options.method)
        return Answer(bool(result), lambda: _result_json(result), lambda: _result_lines(result))

    return _report(options, find(options.spec, options.variables), ask)


def _result_json(result: Result) -> dict[str, Any]:
    domains = {}
    for name in result if result else ():
        found, enum = result[name], result.call.scope.enums.get(name)
        if isinstance(found, Domain):
            domains[name] = json_domain(found, enum)
        else:
            written = {domain: json_domain(domain, enum) for domain in set(found)}
            domains[name] = [written[domain] for domain in found]
    verdict = {"feasible": result.feasible, "exact": result.exact, "method": result.method}
    return {**verdict, "domains": domains if result else None}


def _result_lines(result: Result) -> Iterator[str]:
    if not result:
        yield f"infeasible, by {result.method}. `treille explain` says why"
        return
    scope = result.call.scope
    given = scope.by_name(scope.domains())
    rows, narrowed = [("variable", "given", "kept", "removed")], 0
    for name in result:
        enum, before, after = scope.enums.get(name), given[name], result[name]
        scalar = isinstance(after, Domain)
        pairs = [(before, after)] if scalar else zip(before, after, strict=True)
        first = 0
        for (before, after), run in groupby(pairs):
            length = sum(1 for _ in run)
            texts = [domain_text(domain, enum) for domain in (before, after, before - after)]
            spans = (
                [f"{first}..{first + length - 1}"] if length > 2 else range(first, first + length)
            )
            rows += [(name if scalar else f"{name}[{span}]", *texts) for span in spans]
            narrowed += length * (before != after)
            first += length
    yield from table(rows)
    verdict = "feasible, exact" if result.exact else "no failure found, not exact"
    yield f"{verdict}, by {result.method}: {plural(narrowed, 'variable')} lost values"


def run_count(options: Namespace) -> bool:
    def ask(call: Call) -> Answer:
        count = call.count()
        if not options.shares:
            return Answer(count > 0, lambda: {"count": count}, lambda: [str(count)])
        shares = call.shares()
        return Answer(
            count > 0,
            lambda: {"count": count, "shares": plain(shares)},
            lambda: [str(count), *_share_lines(shares, count)],
        )

    return _report(options, find(options.spec, options.variables), ask)


def _share_lines(shares: dict[str, Any], count: int) -> Iterable[str]:
    rows = [("variable", "value", "solutions", "share")]
    for name, found in shares.items():
        for position, by_value in enumerate([found] if isinstance(found, dict) else found):
            label = name if isinstance(found, dict) else f"{name}[{position}]"
            for value, ways in by_value.items():
                rows.append((label, repr(value), str(ways), f"{ways / count:.1%}"))
                label = ""
    return table(rows) if count else ()


def run_sample(options: Namespace) -> bool:
    def ask(call: Call) -> Answer:
        # One is drawn even where none is wanted, so that the status tells if there are any.
        return _listing(iter(call.sample(max(1, options.number), options.seed)), options.number)

    return _report(options, find(options.spec, options.variables), ask)


def run_solutions(options: Namespace) -> bool:
    def ask(call: Call) -> Answer:
        return _listing(call.solutions(time_limit=options.time_limit), options.number)

    return _report(options, find(options.spec, options.variables), ask)


def _listing(solutions: Iterator[dict[str, Any]], most: int | None) -> Answer:
    first = list(islice(solutions, 1))
    cut_short: list[LimitError] = []

    def others() -> Iterator[dict[str, Any]]:
        try:
            yield from solutions
        except TimeLimitError as error:
            cut_short.append(error)

    shown = islice(chain(first, others()), most)
    return Answer(
        bool(first),
        lambda: {"solutions": map(plain, shown)},
        lambda: map(solution_text, shown) if first else ["no solution"],
        cut_short,
    )


def asked_value(constraint: Constraint, options: Namespace) -> tuple[Any, ...]:
    """From `--why x[2]=3` or `--why count=3`, what `explain` takes."""
    text = options.why
    if text is None:
        return ()
    parts = re.fullmatch(r"\s*(\w+)\s*(?:\[\s*(-?[0-9]{1,18})\s*\])?\s*(?:!=|==|=)(.+)", text)
    if parts:
        signature = Signature(constraint, options.spec)
        value = Domain(signature.literal(parts[3], "--why", signature.argument(parts[1]).enum))
        if value.size == 1:
            return (
                (parts[1], value.min) if parts[2] is None else (parts[1], int(parts[2]), value.min)
            )
    raise ArgumentError(f"--why takes a variable and a value, as in 'x[2]=3', not {text!r}")


def run_explain(options: Namespace) -> bool:
    constraint = find(options.spec, options.variables)
    asked = asked_value(constraint, options)

    def ask(call: Call) -> Answer:
        found = call.explain(*asked)
        yes = found.kind in ("feasible", "supported")
        return Answer(yes, found.to_json, str(found).splitlines)

    return _report(options, constraint, ask)


def run_repair(options: Namespace) -> bool:
    constraint = find(options.spec, options.variables)
    values = Signature(constraint, options.spec).values_option(options.values)

    def ask(call: Call) -> Answer:
        found = call.repair(values, time_limit=options.time_limit)
        if found is None:
            nothing = dict.fromkeys(["cost", "minimal", "changes", "solution"])
            within = "" if values is None else f" to values in {values}"
            return Answer(
                False, lambda: nothing, lambda: [f"no change{within} leads to a solution"]
            )
        return Answer(True, found.to_json, str(found).splitlines)

    return _report(options, constraint, ask)
