"""A call is a constraint with its arguments. Everything is asked of a call."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial, reduce
from typing import TYPE_CHECKING, Any, NoReturn

from ..base.errors import ArgumentError
from ..compiler.formulas.instance import Compiled, Instance
from ..compiler.strategy import filter_after, filter_formula, filter_packed
from ..runtime.core.domain import EVERYTHING, Domain
from ..runtime.core.sequence import Domains
from .result import Result
from .scope import Handle, Scope, Scoped

if TYPE_CHECKING:
    from .pictures.network import NetworkPicture
    from .pictures.unrolled import GraphPicture
    from .questions.costs import CostQuestions
    from .questions.diagram import Diagram
    from .questions.reports import Best, Explanation, Repair

_PACKED = (Domain, Domains)
Verdict = Callable[[], bool]


class NoTruthValue(ArgumentError, TypeError):
    """`if call:` or `p and q`."""


class Call(Scoped):
    """Made by calling a constraint, or by combining calls."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope

    def check(self) -> bool:
        """Whether the constraint holds. Every variable must have one value."""
        if verdict := self._ground_verdict():
            return verdict()
        domains = self.scope.domains()
        for variable, domain in enumerate(domains):
            if domain.size != 1:
                fault = "was left out" if domain is EVERYTHING else f"has {domain.size:,}"
                raise ArgumentError(
                    f"check needs one value for {self.scope.labels()[variable]}, which {fault}. "
                    "Give it a value, or use propagate"
                )
        return self.scope.formula.holds([domain.min for domain in domains])

    def _ground_verdict(self) -> Verdict | None:
        """How to check it without a scope, where every variable was given as a plain value."""
        return None

    def propagate(self, method: str = "auto") -> Result[Call]:
        """Remove values that belong to no solution: all of them, if the result is `exact`."""
        return Result.of(self, filter_formula(self.scope.formula, self.scope.domains(), method))

    def count(self) -> int:
        """The number of solutions."""
        from .questions.count import count

        return count(self.scope)

    def shares(self) -> dict[str, Any]:
        """How many solutions use each value: a dict for a `var`, a list of them for a `var[]`."""
        from .questions.count import shares

        return shares(self.scope)

    def solutions(
        self, *, costs: Any = None, time_limit: float | None = None
    ) -> Iterator[dict[str, Any]]:
        """The solutions, lazily, each a dict by argument name. With `costs`, the cheapest first.

        Past the limit `graph_size` they come from a search, which may take any time. After
        `time_limit` seconds of its own work, the iterator raises TimeLimitError.
        """
        from .questions.count import solutions

        if costs is not None:
            return self._costs.solutions(costs, time_limit)
        return solutions(self.scope, time_limit)

    def sample(
        self, size: int = 1, seed: int | None = None, *, costs: Any = None
    ) -> list[dict[str, Any]]:
        """Solutions drawn independently: uniformly, or with `costs` by the weight exp(-cost)."""
        from .questions.count import sample

        if costs is not None:
            return self._costs.sample(costs, size, seed)
        return sample(self.scope, size, seed)

    def cheapest(self, costs: Any, *, time_limit: float | None = None) -> Best | None:
        """A solution of least cost, or None where there is none.

        `costs` is an array of positions × values, or a dict of them by argument name. After
        `time_limit` seconds the answer is the best so far, and is not `optimal`.
        """
        return self._costs.cheapest(costs, time_limit)

    def least_costs(self, costs: Any) -> dict[str, Any]:
        """By name, positions × values: the least cost of a solution with that value, or inf."""
        return self._costs.least_costs(costs)

    def probabilities(self, costs: Any) -> dict[str, Any]:
        """By name, positions × values: the chance of a value, if solutions weigh exp(-cost)."""
        return self._costs.probabilities(costs)

    def priced(self, costs: Any, total: Any = None) -> Call:
        """The call with the result "total": the sum of the integer `costs` of its values."""
        from .combinations import priced

        return Call(priced(self.scope, self._costs.tariffs(costs), total))

    @cached_property
    def _costs(self) -> CostQuestions:
        from .questions.costs import CostQuestions

        return CostQuestions(self.scope)

    def explain(self, *removed: Any, within: Any = None) -> Explanation:
        """Why the call fails; with ("x", 2, 3) or ("count", 3), why that value is removed.

        `within` names the domains that restrictions are measured from, such as those at the root of
        a search: a call on them, or a dict by argument name.
        """
        from .questions.explain import explain

        return explain(self.scope, *removed, within=within)

    def repair(
        self, values: Iterable[int] | None = None, *, time_limit: float | None = None
    ) -> Repair | None:
        """A solution that leaves the given domains at the fewest positions, using `values`.

        After `time_limit` seconds the answer is the best so far, and is not `minimal`.
        """
        from .questions.repair import repair

        return repair(self.scope, values, time_limit)

    def diagram(self) -> Diagram:
        """The solutions as data: the paths of the least deterministic graph, or a LimitError."""
        from .questions.diagram import diagram_of

        return diagram_of(self.scope)

    def generate(
        self, language: str = "python", *, name: str | None = None, exact: bool = True
    ) -> str:
        """The text of a standalone propagator for this call: a Python module, or a file of "c".

        A call that is too large is refused, unless `exact=False` asks for one that is only sound.
        """
        from .questions.generate import generate

        return generate(self.scope, language, name, exact)

    def graph(self) -> GraphPicture:
        """The unrolled graph, to draw or to have as a networkx graph."""
        from .pictures.unrolled import GraphPicture

        return GraphPicture(self.scope)

    def network(self) -> NetworkPicture:
        """The signature/transition network."""
        from .pictures.network import NetworkPicture

        return NetworkPicture(self.scope)

    def __and__(self, other: Call) -> Call:
        from .combinations import conjunction

        if not isinstance(other, Call):
            return NotImplemented
        if self._ground_verdict() and other._ground_verdict():
            return _GroundConjunction(self, other)
        return Call(conjunction(self.scope, other.scope))

    def __invert__(self) -> Call:
        from .combinations import negation

        return _GroundNegation(self) if self._ground_verdict() else Call(negation(self.scope))

    def reified(self, holds: Any = None) -> Call:
        """The call with the result "holds": 1 where this one holds, 0 where it does not."""
        from .combinations import reified

        return Call(reified(self.scope, holds))

    def soft(
        self, cost: Any = None, *, distance: str = "hamming", values: Iterable[int] | None = None
    ) -> Call:
        """The call with the result "cost": at most that many changes lead to a solution."""
        from .combinations import soft

        return Call(soft(self.scope, cost, distance, values))

    def violations(
        self, *, distance: str = "hamming", values: Iterable[int] | None = None
    ) -> dict[str, Any]:
        """The least cost of `soft` under each value, in the shape of `shares`."""
        from .combinations import violations

        return violations(self.scope, distance, values)

    def __bool__(self) -> NoReturn:
        raise NoTruthValue(
            "a call has no truth value: ask it with .check() or .propagate(), "
            "and combine calls with & and ~ rather than `and` and `not`"
        )

    def __repr__(self) -> str:
        return f"<call on {', '.join(self.scope.names)}>"


class _GroundConjunction(Call):
    """Calls on plain values share no variable, so a check needs no scope for the whole."""

    def __init__(self, first: Call, last: Call) -> None:
        self._parts: list[Call] = [first, last]
        if isinstance(first, _GroundConjunction):
            self._parts = [*first._parts, last]

    def _ground_verdict(self) -> Verdict:
        return lambda: all(part.check() for part in self._parts)

    @cached_property
    def scope(self) -> Scope:  # pyright: ignore[reportIncompatibleVariableOverride]
        from .combinations import conjunction

        return reduce(conjunction, [part.scope for part in self._parts])


class _GroundNegation(Call):
    def __init__(self, inner: Call) -> None:
        self._inner = inner

    def _ground_verdict(self) -> Verdict:
        return lambda: not self._inner.check()

    @cached_property
    def scope(self) -> Scope:  # pyright: ignore[reportIncompatibleVariableOverride]
        from .combinations import negation

        return negation(self._inner.scope)


class SpecCall(Call):
    """The call of one spec. It numbers its variables only when a question needs that."""

    def __init__(self, spec: Compiled, arguments: dict[str, Any]) -> None:
        self._compiled = spec
        self._arguments = arguments
        spec.check_call(arguments)

    def _ground_verdict(self) -> Verdict | None:
        ground = dict(self._arguments)
        for name in self._compiled.variable_names:
            value = ground[name]
            if type(value) is Domain and value.low == value.high:
                ground[name] = value.low
            elif type(value) is not Domains or not value.is_fixed():
                return None
        return partial(self._holds, ground)

    def _holds(self, ground: dict[str, Any]) -> bool:
        return self._compiled.judge.holds(ground)

    def propagate(self, method: str = "auto") -> Result[Call]:
        compiled, arguments = self._compiled, self._arguments
        if type(method) is not str:
            return super().propagate(method)
        for name in compiled.variable_names:
            if type(arguments[name]) not in _PACKED:  # a handle, which may occur twice
                return super().propagate(method)
        answer = filter_packed(compiled.shortcuts, arguments, method)
        if answer and answer.exact:
            return Result(self, answer.domains, True, answer.method, answer.path)
        scope = self.scope
        return Result.of(self, filter_after(answer, scope.formula, scope.domains(), method))

    @cached_property
    def scope(self) -> Scope:  # pyright: ignore[reportIncompatibleVariableOverride]
        sources: list[Domain | Handle] = []
        numbers: dict[Handle, int] = {}

        def number(source: Domain | Handle) -> int:
            fresh = len(sources)
            found = numbers.setdefault(source, fresh) if isinstance(source, Handle) else fresh
            if found == fresh:
                sources.append(source)
            return found

        def all_new(items: list[Domain | Handle]) -> bool:
            handles = Domain not in map(type, items)
            return handles and len(set(items).difference(numbers)) == len(items)

        names: dict[str, Any] = {}
        columns = {}
        declared = self._compiled.automaton.arguments
        for argument in declared:
            value = self._arguments[argument.name]
            if isinstance(value, Domains):
                names[argument.name] = range(len(sources), len(sources) + len(value))
                sources += value.tolist()
                if value.columns >= 0:
                    columns[argument.name] = value.columns
            elif argument.kind == "var[]" and all_new(value):  # as in most models
                names[argument.name] = places = range(len(sources), len(sources) + len(value))
                numbers.update(zip(value, places, strict=True))
                sources += value
            elif argument.kind == "var[]":
                names[argument.name] = tuple(map(number, value))
            elif argument.kind == "var":
                names[argument.name] = number(value)
        instance = Instance(self._compiled, {**self._arguments, **names}, len(sources))
        enums = {argument.name: argument.enum for argument in declared if argument.enum}
        return Scope(instance, sources, names, enums, columns)
