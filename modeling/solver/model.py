"""A model: variables and constraints that propagate together, with undo and search."""

from __future__ import annotations

import reprlib
from collections.abc import Iterator
from contextlib import AbstractContextManager
from itertools import repeat
from typing import Any, NoReturn, Unpack

from ...automata.automaton import Argument
from ...base.errors import ArgumentError
from ...base.scalars import plain
from ...compiler.shortcut import Plans
from ...compiler.strategy import Posting, post
from ...runtime.core.domain import Domain
from ...runtime.core.sequence import Domains
from ..arguments import read_sequence, read_variable
from ..call import Call, SpecCall
from ..constraint import Constraint
from ..scope import Scope
from .posted import Posted
from .propagator import Adapter, Propagator
from .search import Options, Run
from .solution import Solution, Statistics
from .variable import Variable
from .workspace import Workspace

_DOMAINS = Argument("domains", "var[]")


class Model:
    """Nothing propagates until `propagate` or a search, and a search leaves no trace."""

    def __init__(self) -> None:
        self._workspace = Workspace()
        self._plans = Plans()
        self._run: Run | None = None

    def var(self, domain: Any = None, name: str | None = None) -> Variable:
        """A variable over an int, a range or any iterable of ints; left out, over all integers.

        An empty domain leaves the model without a solution.
        """
        _check_name(name, "var(range(3))")
        values = read_variable(domain, Argument(name or "domain", "var"))
        if not isinstance(values, Domain):
            raise ArgumentError("var takes a domain, not a variable: use variable.domain")
        return self._workspace.new_variables([values], [name])[0]

    def vars(self, domains: Any, name: str | None = None) -> list[Variable]:
        """A variable for each domain of a sequence, or for each row of a mask."""
        _check_name(name, "vars([range(3)] * 7)")
        items = read_sequence(domains, Argument(name, "var[]") if name else _DOMAINS)
        if not isinstance(items, Domains):
            raise ArgumentError("vars takes domains, not variables: use variable.domain")
        names = repeat(None) if name is None else (f"{name}[{k}]" for k in range(len(items)))
        return self._workspace.new_variables(items.tolist(), names)

    @property
    def variables(self) -> list[Variable]:
        return list(self._workspace.variables.values())

    def add(self, call: Call | Propagator, method: str = "auto") -> Posted:
        """Add a constraint. Plain domains among a call's arguments become new variables."""
        workspace = self._workspace
        if isinstance(call, SpecCall) and type(method) is str:
            return self._add_by_precedent(call, method)
        if isinstance(call, Call):
            return self._add_call(call, method)
        if not isinstance(call, Propagator):
            _refuse(call)
        if not hasattr(call, "variables"):
            raise ArgumentError(f"{type(call).__name__} must call super().__init__(variables)")
        if method != "auto":
            raise ArgumentError("a propagator of one's own takes no method")
        where = type(call).__name__
        adapter = Adapter(call, [workspace.number_of(item, where) for item in call.variables])
        workspace.to_change().post(adapter)
        workspace.rules.append((adapter, adapter.variables))
        return Posted(workspace, None, call.variables, Posting("python"), [adapter])

    def _add_by_precedent(self, call: SpecCall, method: str) -> Posted:
        workspace, spec, arguments = self._workspace, call._compiled, call._arguments
        engine = workspace.to_change()
        found = workspace.roll.read(arguments, spec.variable_names)
        if found is None:
            return self._add_call(call, method)
        numbers, description = found
        precedent = spec.precedent(method, spec.constants_in(arguments), description)
        posting = precedent.posting
        if posting is None or posting.blueprint is None:
            posted = self._add_call(call, method, numbers.tolist())
            precedent.keep(posted._posting)
            return posted
        propagator = posting.blueprint.propagator(numbers)
        engine.post(propagator)
        workspace.rules.append((call, numbers.tolist()))
        return Posted(workspace, call, None, posting, (propagator,))

    def _add_call(self, call: Call, method: str, known: list[int] | None = None) -> Posted:
        workspace, scope = self._workspace, call.scope
        engine = workspace.to_change()
        first, count = len(engine.propagators), engine.variable_count
        numbers, posting = engine.atomically(self._post, scope, method, known)
        workspace.rules.append((call, numbers))
        made = list(map(workspace.variable, numbers)) if engine.variable_count > count else None
        return Posted(workspace, call, made, posting, engine.propagators[first:])

    def _post(
        self, scope: Scope, method: str, numbers: list[int] | None
    ) -> tuple[list[int], Posting]:
        workspace = self._workspace
        engine = workspace.engine
        if numbers is None:
            numbers = []
            for source in scope.sources:
                if type(source) is Variable and source._store is engine:
                    numbers.append(source._number)
                elif isinstance(source, Domain):
                    numbers.append(engine.new_variable(source))
                else:
                    workspace.number_of(source, scope.labels()[len(numbers)])
        return numbers, post(scope.formula, engine, numbers, method, self._plans)

    def propagate(self) -> bool:
        """Run the constraints to their common fixpoint. False when a domain empties."""
        workspace = self._workspace
        engine = workspace.to_run()
        try:
            workspace.busy = True
            return engine.propagate()
        finally:
            workspace.busy = False

    def branch(self) -> AbstractContextManager[None]:
        """A `with` block whose changes, new variables and constraints included, end with it."""
        return self._workspace.branch()

    def solve(self, **options: Unpack[Options]) -> Solution | None:
        """A solution, or None when there is none. At a limit it raises TimeLimitError."""
        return self._start(options).first()

    def solutions(self, **options: Unpack[Options]) -> Iterator[Solution]:
        """Every solution once, lazily. At a limit the iterator raises TimeLimitError."""
        return self._start(options).every()

    def minimize(self, objective: Variable, **options: Unpack[Options]) -> Solution | None:
        """The best solution, or None when there is none.

        At a limit it returns the best so far with `limit_hit`, or raises TimeLimitError.
        """
        return self._start(options).best(objective, maximise=False)

    def maximize(self, objective: Variable, **options: Unpack[Options]) -> Solution | None:
        """As `minimize`, for the greatest value."""
        return self._start(options).best(objective, maximise=True)

    @property
    def statistics(self) -> Statistics:
        """The work of the latest search."""
        return self._run.statistics if self._run else Statistics()

    def _start(self, options: Options) -> Run:
        self._run = Run(self._workspace, options)
        return self._run

    def __reduce__(self) -> NoReturn:
        raise ArgumentError("a model cannot be copied or pickled: build it where it is needed")

    def __repr__(self) -> str:
        return f"<model of {len(self._workspace.variables):,} variables>"


def _check_name(name: object, example: str) -> None:
    if name is not None and not isinstance(name, str):
        raise ArgumentError(
            f"the second argument is a name, not {reprlib.repr(name)}. "
            f"Give the values as one argument, as in {example}"
        )


def _refuse(given: object) -> NoReturn:
    hint = ""
    if isinstance(plain(given), bool):
        hint = '. Variables have no operators: write x == y as linear([1, -1], [x, y], "==", 0)'
    elif isinstance(given, Constraint):
        hint = ". Call the constraint with its arguments first"
    raise ArgumentError(f"add takes a call or a Propagator, not {reprlib.repr(given)}{hint}")
