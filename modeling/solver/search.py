"""Running the native search for a model: its options, its limits and its answers."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Callable, Collection, Iterable, Iterator
from numbers import Real
from time import perf_counter
from typing import Any, TypedDict

from ...base.errors import ArgumentError
from ...base.wording import meant_or_all
from ...runtime.core.domain import as_integer
from ...runtime.engine.search import VALUE_ORDERS, VARIABLE_ORDERS, TreeSearch
from .solution import Solution, Statistics, TimeLimitError
from .variable import Variable
from .workspace import Workspace

_RESTART_FAILURES = 100
_PROGRESS_SECONDS = 1.0
# After this many improvements that leave the bound far off, search halves the objective instead.
_SMALL_STEPS = 100


class Options(TypedDict, total=False):
    """What every search takes by name. docs/models.md describes them."""

    variables: Iterable[Any] | None
    order: str | None
    values: str
    seed: int | None
    restarts: bool
    time_limit: float | None
    node_limit: int | None
    progress: Callable[[Statistics], object] | None


class Run:
    """One search. Its clock runs only while it works, not between the solutions it hands out."""

    def __init__(self, workspace: Workspace, options: Options) -> None:
        for name in options:
            _choice("a search's option", name, Options.__annotations__)
        self._workspace = workspace
        self._version = workspace.version
        self._variables = dict(workspace.variables)
        self._preferred = [
            workspace.number_of(item, "variables") for item in _flat(options.get("variables"))
        ]
        self._restarts = bool(options.get("restarts"))
        order = options.get("order")
        usual = "dom/wdeg" if self._restarts else "input"
        self._order = _choice("order", usual if order is None else order, VARIABLE_ORDERS)
        self._values = _choice("values", options.get("values", "min"), VALUE_ORDERS)
        self._seed = _integer("seed", options.get("seed"), 0 if self._restarts else None)
        self._node_limit = _integer("node_limit", options.get("node_limit"), None)
        self._time_limit = seconds_allowed(options.get("time_limit"))
        self._progress = options.get("progress")
        if self._progress is not None and not callable(self._progress):
            raise ArgumentError("progress: expected a function that takes the statistics")
        self._earlier = Statistics()
        self._search = self._new_search(self._preferred)
        self._best: int | None = None
        self._propagations = 0
        self._seconds = 0.0
        self._report_at = _PROGRESS_SECONDS
        self._since: tuple[float, int] | None = None
        self._stopped_at: Statistics | None = None

    def _new_search(
        self, first: list[int], objective: int = -1, maximise: bool = False
    ) -> TreeSearch:
        engine = self._workspace.to_run()
        scale = _RESTART_FAILURES * self._restarts
        search = TreeSearch(
            engine, first, self._order, self._values, self._seed, scale, objective, maximise
        )
        if self._node_limit is not None:
            search.node_limit = self._node_limit - self._earlier.nodes
        return search

    @property
    def statistics(self) -> Statistics:
        search, earlier = self._search, self._earlier
        seconds, propagations = self._seconds, self._propagations
        if self._since:
            seconds += perf_counter() - self._since[0]
            propagations += self._workspace.engine.propagations - self._since[1]
        return Statistics(
            earlier.nodes + search.nodes,
            earlier.failures + search.failures,
            earlier.solutions + search.solutions,
            earlier.restarts + search.restarts,
            propagations,
            max(earlier.depth, search.deepest),
            seconds,
            self._best,
        )

    def first(self) -> Solution | None:
        try:
            return self._next()
        finally:
            self._workspace.to_read()

    def every(self) -> Iterator[Solution]:
        if self._restarts:
            raise ArgumentError("solutions cannot restart, which would find some of them twice")
        return iter(self._next, None)

    def best(self, objective: Variable, maximise: bool) -> Solution | None:
        """Branch and bound."""
        number = self._workspace.number_of(objective, "objective")
        self._search = self._new_search(self._preferred, number, maximise)
        domain = objective.domain
        bound = domain.high if maximise else domain.low
        best, start = None, 0
        try:
            while found := self._next():
                best = found
                value = best.objective = self._best = best[objective]
                count = self._search.solutions
                self._report()
                if count % _SMALL_STEPS == 1 and not self._earlier.nodes:
                    if count > 1 and abs(bound - value) > 100 * abs(value - start):
                        self._earlier = self.statistics
                        self._search = self._new_search(self._preferred, number, maximise)
                        self._search.objective_first = True
                        self._search.improve_on(value)
                    start = value
        except TimeLimitError as error:
            if best is None or error.statistics is not self._stopped_at:
                raise
            best.limit_hit = True
        finally:
            self._workspace.to_read()
        if best is not None:
            best.optimal = not best.limit_hit
            best.statistics = self.statistics
        return best

    def _next(self) -> Solution | None:
        workspace, search = self._workspace, self._search
        if search.exhausted:
            return None
        if workspace.version is not self._version:
            raise ArgumentError(
                "the model has changed since solutions() was called. Call it again, or make the "
                "change inside `with model.branch():`"
            )
        engine = workspace.engine if workspace.parked is search else workspace.to_run()
        self._since = (perf_counter(), engine.propagations)
        found = False
        try:
            workspace.parked, workspace.busy, engine.watch = None, True, self._watch
            found = search.next_solution()
        finally:
            workspace.parked, workspace.busy, engine.watch = search, False, None
            self._seconds += perf_counter() - self._since[0]
            self._propagations += engine.propagations - self._since[1]
            self._since = None
            if not found:
                workspace.to_read()
        if found:
            return Solution(self._variables, search.values(), self.statistics)
        if not search.exhausted:
            raise self._stop("node_limit", f"{self._node_limit:,} nodes")
        return None

    def _watch(self) -> None:
        seconds = self._seconds + (perf_counter() - self._since[0] if self._since else 0)
        if seconds >= self._time_limit:
            raise self._stop("time_limit", f"{self._time_limit:g} s")
        if seconds >= self._report_at:
            self._report_at = seconds + _PROGRESS_SECONDS
            self._report()

    def _report(self) -> None:
        if self._progress is not None:
            self._progress(self.statistics)

    def _stop(self, option: str, amount: str) -> TimeLimitError:
        self._stopped_at = self.statistics
        return TimeLimitError(
            f"the search reached its {option} of {amount} before it had finished "
            f"({self._stopped_at}). Raise {option}, or try another order",
            option,
            self._stopped_at,
        )


def _flat(items: Any) -> Iterator[Any]:
    if isinstance(items, Iterable) and not isinstance(items, str | bytes):
        for item in items.values() if isinstance(items, dict) else items:
            if type(item) is Variable:
                yield item
            else:
                yield from _flat(item)
    elif items is not None:
        yield items


def _choice(what: str, value: Any, options: Collection[str]) -> str:
    if not isinstance(value, str) or value not in options:
        hint = meant_or_all(value, options, "The choices are")
        raise ArgumentError(f"{what} cannot be {reprlib.repr(value)}. {hint}")
    return value


def _integer(what: str, value: Any, default: int | None) -> int | None:
    try:
        number = default if value is None else as_integer(value)
    except ArgumentError as error:
        raise ArgumentError(f"{what}: {error}") from None
    if what != "seed" and number is not None and number < 0:
        raise ArgumentError(f"{what} cannot be negative")
    return number


def seconds_allowed(value: Any) -> float:
    """The option `time_limit`, checked."""
    if value is None:
        return math.inf
    if not isinstance(value, Real) or not float(value) >= 0:
        raise ArgumentError(f"time_limit: expected seconds from 0, not {reprlib.repr(value)}")
    return float(value)
