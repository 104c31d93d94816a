"""`treille cheapest`: a solution of least cost, for one call or for each row of a sheet."""

from __future__ import annotations

import json
import os
import re
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from ...base.errors import ArgumentError
from ...base.wording import plural
from ...modeling.call import Call
from ...modeling.questions.reports import Best
from ...modeling.scope import Scope
from ..data.grid import read_source
from ..data.numbers import read_numbers
from ..data.rows import Row, read_rows, write_filled
from ..output import at, note, solution_text
from ..specs import find
from .ask import Answer, answers_for, print_answers


def run_cheapest(options: Namespace) -> bool:
    rows = read_rows(find(options.spec, options.variables), options)
    if options.output is not None and rows[0].sheet is None:
        raise ArgumentError("-o writes a filled sheet, so it needs one, given with --data")
    costs = _read_costs(rows[0].call.scope, options)
    found: list[Best | None] = []

    def ask(call: Call) -> Answer:
        found.append(call.cheapest(costs, time_limit=options.time_limit))
        return _answer(found[-1])

    answers = answers_for(rows, ask)
    if options.output is not None:
        _write(rows, found, options.output)
    if options.output != "-":
        print_answers(options, rows, answers)
    return all(found)


def _answer(best: Best | None) -> Answer:
    if best is None:
        nothing = dict.fromkeys(["cost", "bound", "optimal", "solution"])
        return Answer(False, lambda: nothing, lambda: ["no solution"])
    proof = "optimal" if best.optimal else f"not proved optimal: none is below {best.bound}"
    lines = [solution_text(best.solution), f"cost {_rounded(best.cost)}, {proof}"]
    return Answer(True, best.to_json, lambda: lines)


def _rounded(cost: float) -> str:
    return str(cost) if isinstance(cost, int) else f"{cost:.12g}"


def _write(rows: Sequence[Row], found: Sequence[Best | None], path: str) -> None:
    """A sheet in which some row stayed open would pass for a filled one, so none is written."""
    if failed := [row.title for row, best in zip(rows, found, strict=True) if best is None]:
        note(f"nothing is written, as there is no solution for {', '.join(failed)}")
        return
    assert rows[0].sheet
    name = rows[0].sheet.sequences[0].name
    write_filled(rows, [best[name] for best in found if best], path)


def _read_costs(scope: Scope, options: Namespace) -> dict[str, Any]:
    """The costs by argument name. The rows of a sheet are equally long, and share them."""
    costs: dict[str, Any] = {}
    for text in options.costs:
        named = None if os.path.exists(text) else re.fullmatch(r"(\w+)=(.+)", text)
        name, path = named.groups() if named else (None, text)
        if path.lower().endswith(".json"):
            data = _from_json(path, options.encoding)
            by_name = isinstance(data, dict) and name is None
            found = data if by_name else {name or _only_sequence(scope, path): data}
        else:
            name = name or _only_sequence(scope, path)
            found = {name: _from_table(scope, name, path, options)}
        if twice := found.keys() & costs.keys():
            raise ArgumentError(f"--costs gives the costs of {min(twice)} twice")
        costs |= found
    return costs


def _only_sequence(scope: Scope, path: str) -> str:
    names = [name for name, where in scope.names.items() if not isinstance(where, int)]
    if len(names) != 1:
        raise ArgumentError(
            f"this call has {plural(len(names), 'sequence')}, so say whose costs these are, as in "
            f"--costs {next(iter(names or scope.names), 'NAME')}={path}"
        )
    return names[0]


def _from_table(scope: Scope, name: str, path: str, options: Namespace) -> Any:
    with at("--costs"):
        where = scope.lookup(name)
    length, enum = 1 if isinstance(where, int) else len(where), scope.enums.get(name)
    rows = read_numbers(path, length, enum, codes=options.code or (), encoding=options.encoding)
    return rows[0] if isinstance(where, int) else rows


def _from_json(path: str, encoding: str | None) -> Any:
    try:
        with at(path):
            return json.loads(read_source(path, encoding).text or "", object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        place = f"{path}:{error.lineno}:{error.colno}"
        raise ArgumentError(f"{place}: this is not JSON: {error.msg.lower()}") from None
    except (RecursionError, ValueError):
        raise ArgumentError(f"{path}: its brackets or its numbers go on far too long") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[Any, Any]:
    """JSON has only texts as keys, but those of a row are values."""
    found: dict[Any, Any] = {}
    for text, item in pairs:
        key = int(text) if re.fullmatch(r"-?[0-9]{1,19}", text) else text
        if key in found:
            raise ArgumentError(f"{text[:40]!r} is given twice")
        found[key] = item
    return found
