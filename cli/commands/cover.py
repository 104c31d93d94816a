"""`treille cover`: fill in a sheet so that its rows together meet a demand."""

from __future__ import annotations

import math
import os
import re
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import suppress
from time import monotonic
from typing import Any, NamedTuple

import numpy as np

from ...automata.printing import show_value
from ...base.errors import ArgumentError
from ...base.wording import plural
from ...covering import cover
from ...covering.plan import ImpossibleCall, Plan
from ...modeling.costs import CostReader
from ...modeling.solver.solution import TimeLimitError
from ..data.numbers import read_numbers
from ..data.rows import Row, read_rows, write_filled
from ..output import note, print_json
from ..specs import find

_MOST_VALUES = 1000  # that may get a column although the demand does not name them


class _Gap(NamedTuple):
    """A position and value that have another number of rows than is wanted."""

    position: int
    heading: str
    value: int | str
    wanted: int
    filled: int

    def __str__(self) -> str:
        side = "under" if self.filled < self.wanted else "over"
        return f"{self.heading}: {self.value} has {self.filled} of {self.wanted}, {side} cover"


class _Ward:
    """The rows of a sheet, and tables of positions by values. NaN in `wanted` is no demand."""

    def __init__(self, rows: Sequence[Row], options: Namespace) -> None:
        sheet, track = rows[0].sheet, rows[0].track
        if sheet is None or track is None:
            raise ArgumentError(
                "cover fills in a sheet with one sequence a row: give it with --data"
            )
        if options.row is not None:
            raise ArgumentError("cover takes all the rows together. To leave one out, use --ignore")
        self.rows, self._options = rows, options
        self.name, self.enum = sheet.sequences[0].name, sheet.sequences[0].enum
        self._length = len(track.cells)
        self._width = max(map(self._values_needed, rows))
        self.wanted = self._table(options.wanted, math.nan)
        self._width = self.wanted.shape[1]
        self.under = self._prices("--under", options.under, math.inf)
        self.over = np.where(np.isnan(self.wanted), 0, self._prices("--over", options.over, 0))
        self.costs = None if options.costs is None else self._table(options.costs, 0)

    def _values_needed(self, row: Row) -> int:
        scope = row.call.scope
        domains = scope.by_name(CostReader(scope, scope.domains()).possible())[self.name]
        if any(domain and (domain.min < 0 or domain.max >= _MOST_VALUES) for domain in domains):
            raise ArgumentError(
                f"{row.title}: cover takes values from 0 to {_MOST_VALUES - 1}. If the row has "
                "empty cells, say what they may be, as in --blank 0..2"
            )
        return max((domain.max + 1 for domain in domains if domain), default=1)

    def _table(self, path: str, missing: float) -> Any:
        reading = {"codes": self._options.code or (), "encoding": self._options.encoding}
        table = np.array(read_numbers(path, self._length, self.enum, missing=missing, **reading))
        more = max(0, self._width - table.shape[1])
        return np.pad(table.astype(float), [(0, 0), (0, more)], constant_values=missing)

    def _prices(self, option: str, text: str | None, default: float) -> Any:
        with suppress(ValueError):
            return np.full(self.wanted.shape, default if text is None else float(text))
        if not os.path.exists(str(text).partition(":")[0] or "-"):
            raise ArgumentError(f"{option} takes a number, inf or a file, and {text!r} is none")
        return self._table(str(text), default)[:, : self._width]

    def solve(self, under: Any, over: Any, seconds: float, progress: Any = None) -> Plan | None:
        """Errors speak of rows and headings, rather than of calls and indices."""
        costs = None if self.costs is None else [self.costs[:, : self._width]] * len(self.rows)
        calls, wanted = [row.call for row in self.rows], np.nan_to_num(self.wanted, posinf=math.inf)
        try:
            return cover(calls, wanted, under, over, costs, seconds, self._options.seed, progress)
        except ImpossibleCall:
            raise
        except ArgumentError as error:
            text = re.sub(r"calls\[(\d+)\]", lambda m: self.rows[int(m[1])].title, str(error))
            raise ArgumentError(re.sub(r"^(\w+)\[(\d+)\]\[(\d+)\]", self._cell, text)) from None

    def _cell(self, found: re.Match[str]) -> str:
        value = show_value(int(found[3]), self.enum)
        return f"--{found[1]} for {value} at {self._heading(int(found[2]))}"

    def _heading(self, position: int) -> str:
        return self.rows[0].with_headings(f"{self.name}[{position}]")

    def named(self, value: int) -> int | str:
        return show_value(value, self.enum) if self.enum else value

    def gaps(self, plan: Plan, among: Any = True) -> Iterator[_Gap]:
        for i, v in np.argwhere((abs(self.wanted - plan.counts) > 0) & among).tolist():
            yield _Gap(
                i, self._heading(i), self.named(v), int(self.wanted[i, v]), plan.counts[i][v]
            )


def run_cover(options: Namespace) -> bool:
    to_screen = options.output == "-" or (options.output is None and not options.json)
    if to_screen and options.json:
        raise ArgumentError("--json and -o - would both write to standard output")
    if options.output and not os.path.isdir(os.path.dirname(options.output) or "."):
        raise ArgumentError(f"cannot write {options.output}: its folder does not exist")
    ward = _Ward(read_rows(find(options.spec, options.variables), options), options)
    plan, lines = _plan(ward, options.time_limit)
    if plan and (to_screen or options.output is not None):
        write_filled(ward.rows, plan.rows, options.output)
    if options.json:
        print_json(_as_json(ward, plan, lines))
    else:
        (note if to_screen else print)("\n".join(lines))
    if plan and plan.interrupted:
        raise KeyboardInterrupt
    return plan is not None


def _plan(ward: _Ward, seconds: float) -> tuple[Plan | None, list[str]]:
    """The plan, if there is one, and what to say of it."""
    start = shown = monotonic()

    def progress(plan: Plan) -> None:
        nonlocal shown
        if monotonic() >= shown + 1:
            shown = monotonic()
            note(str(plan))

    try:
        plan = ward.solve(ward.under, ward.over, seconds, progress)
    except ImpossibleCall as error:
        row = ward.rows[error.index]
        return None, [f"no plan, as {row.title} has no solution. `treille explain` says why"]
    if plan is None:
        return None, _nearest(ward, max(0, start + seconds - monotonic()))
    proof = "optimal" if plan.optimal else f"not proved optimal: none is below {plan.bound:.12g}"
    gaps = list(ward.gaps(plan))
    under = sum(max(0, gap.wanted - gap.filled) for gap in gaps)
    over = sum(max(0, gap.filled - gap.wanted) for gap in gaps)
    total = f"{plural(len(plan.rows), 'row')}, {under} under cover and {over} over"
    return plan, [*map(str, gaps), f"{total}: cost {plan.cost:.12g}, {proof}"]


def _nearest(ward: _Ward, seconds: float) -> list[str]:
    """Where a plan breaks the hard demand, if it breaks it as seldom as it can."""
    lines = ["no plan meets this demand. To get the nearest, give --under and --over a price"]
    under, over = np.isinf(ward.under), np.isinf(ward.over)
    ward.costs = None if ward.costs is None else np.where(np.isinf(ward.costs), math.inf, 0)
    with suppress(TimeLimitError):
        if plan := ward.solve(under, over, min(seconds, 5)):
            hard = np.where(ward.wanted > plan.counts, under, over)
            lines += [f"  {gap}" for gap in ward.gaps(plan, hard)]
    return lines


def _as_json(ward: _Ward, plan: Plan | None, lines: Sequence[str]) -> dict[str, Any]:
    answer: dict[str, Any] = {"feasible": plan is not None}
    answer |= {key: getattr(plan, key, None) for key in ("cost", "bound", "optimal")}
    if plan is None:
        return answer | {"reason": "\n".join(lines)}
    rows = [
        {"line": row.line, "name": row.name, ward.name: list(map(ward.named, values))}
        for row, values in zip(ward.rows, plan.rows, strict=True)
    ]
    return answer | {"rows": rows, "gaps": [gap._asdict() for gap in ward.gaps(plan)]}
