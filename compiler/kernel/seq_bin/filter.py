"""From the arguments of a call to a run of the native SEQ_BIN kernel."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ....automata.automaton import Argument
from ....automata.evaluation import Undefined, evaluator
from ....automata.expressions import free_names
from ....base.errors import overflow
from ....base.memo import memoised_method
from ....runtime.core.domain import Domain
from ....runtime.core.sequence import Domains
from ....runtime.engine.engine import PythonPropagator
from ....runtime.propagators.seq_bin import SeqBinPropagator
from ....runtime.seq_bin.input import Weights
from ....runtime.seq_bin.passes import filter_sequence
from ...shortcut import Answer, Shortcut, Site
from .cuts import HIGHEST, LOWEST
from .steps import Shape, Steps
from .wide import Middles, for_each

REMEMBERED_CONSTANTS = 64

# For a sequence in which each value has been replaced by its weight.
OWN_WEIGHTS = Weights(lambda a, b: b, lambda b: b, [(LOWEST, 0), (1, 1)], [], True)


class Outcome(NamedTuple):
    """`bit_sets` tells that a gap took the kernel off its linear path."""

    counts: Domain
    x: Domains
    bit_sets: bool = False


class SeqBinKernel(Shortcut):
    reason = "the spec has the shape of seq_bin"

    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        self._first = evaluator(shape.counter.first)
        self._result = evaluator(shape.result)
        read = free_names(shape.counter.first) | free_names(shape.result)
        self._line_constants = sorted(read - {shape.x.name, shape.counter.name})

    def filter(self, arguments: Mapping[str, Any]) -> Answer:
        shape, outcome = self.shape, self.run(arguments)
        kept = outcome and {shape.count.name: outcome.counts, shape.x.name: outcome.x}
        return Answer(kept, True, "kernel", "kernel")

    def run(self, arguments: Mapping[str, Any]) -> Outcome | None:
        shape = self.shape
        count, x = arguments[shape.count.name], arguments[shape.x.name]
        if shape.count.enum:
            count &= _values(shape.count)
        if shape.x.enum:
            values = _values(shape.x)
            x = x if x.union() <= values else for_each(x, values.__and__)
        line = self.line(arguments)
        if line is None:
            return None
        if not x:
            return Outcome(Domain(line[0]), x) if line[0] in count else None
        steps = self.steps_for(arguments)
        # A mask lists its values anyway, and the native code reads it as it is.
        if not x.is_packed and x.columns < 0:
            wide = _filter_by_weight if shape.independent else _filter_wide
            return wide(steps, x, count, *line)
        values = x.union()
        if not values:
            return None
        if shape.independent and not x.is_packed and not steps.is_regular(values.min, values.max):
            return _filter_by_weight(steps, x, count, *line)
        found = filter_sequence(_weights(steps, values), x, count, *line)
        return found and Outcome(*found)

    def post(self, site: Site) -> bool:
        shape, engine, arguments = self.shape, site.engine, site.arguments()
        count, x = arguments[shape.count.name], arguments[shape.x.name]
        general = _AnyDomains(self, shape, arguments)
        # One run now raises any LimitError while the caller can still choose another method.
        kept = general.filter([engine.domain(variable) for variable in general.variables])
        line = self.line(arguments)
        if kept is None or line is None:
            engine.fail()
            return True
        for variable, domain in zip(general.variables, kept, strict=True):
            engine.restrict(variable, domain)
        left = Domains(list(kept[1:]))
        if x and left.is_packed:
            weights = _weights(self.steps_for(arguments), left.union())
            engine.post(SeqBinPropagator(weights, x, left.base, count, *line))
        else:
            engine.post(general)
        return True

    def line(self, arguments: Mapping[str, Any]) -> tuple[int, int] | None:
        """(offset, scale): the count is offset + scale * the weight. None if it is undefined."""
        length = len(arguments[self.shape.x.name])
        return self._line_of(length, *map(arguments.__getitem__, self._line_constants))

    @memoised_method(REMEMBERED_CONSTANTS)
    def _line_of(self, length: int, *constants: Any) -> tuple[int, int] | None:
        shape = self.shape
        arguments = dict(zip(self._line_constants, constants, strict=True))
        arguments[shape.x.name] = range(length)
        steps = max(0, length - (not shape.weighs_first))
        try:
            first = self._first(arguments)
            ends = [first + steps * amount for amount in shape.amounts]
            if ends[0] < LOWEST or ends[1] > HIGHEST:
                raise overflow(f"the counter {shape.counter.name}")
            low, high = (self._result({**arguments, shape.counter.name: end}) for end in ends)
        except Undefined:
            return None
        if abs(high - low) > HIGHEST:
            raise overflow(f"the range of {shape.count.name}")
        return low, (high - low) // steps if steps else 1

    def steps_for(self, arguments: Mapping[str, Any]) -> Steps:
        x, read = self.shape.x.name, self.shape.read
        if x in read:  # a step reads only its length
            arguments = {**arguments, x: range(len(arguments[x]))}
        return self._steps(*map(arguments.__getitem__, read))

    @memoised_method(REMEMBERED_CONSTANTS)
    def _steps(self, *values: Any) -> Steps:
        """`values` has one for each argument that a step reads."""
        return Steps(self.shape, dict(zip(self.shape.read, values, strict=True)))


class _AnyDomains(PythonPropagator):
    """The kernel in a model, where the values do not fit a word per position."""

    def __init__(self, kernel: SeqBinKernel, shape: Shape, arguments: Mapping[str, Any]) -> None:
        super().__init__([arguments[shape.count.name], *arguments[shape.x.name]])
        self.idempotent = True
        self._kernel = kernel
        self._names = (shape.count.name, shape.x.name)
        self._arguments = arguments

    def filter(self, domains: list[Domain]) -> Sequence[Domain] | None:
        count, x = self._names
        outcome = self._kernel.run({**self._arguments, count: domains[0], x: Domains(domains[1:])})
        return outcome and [outcome.counts, *outcome.x.tolist()]


def _values(argument: Argument) -> Domain:
    assert argument.enum is not None
    return Domain(range(len(argument.enum.members)))


def _weights(steps: Steps, values: Domain) -> Weights:
    if steps.is_regular(values.min, values.max):
        return steps.regular_weights
    return steps.tabulated_weights(values)


def _filter_wide(steps: Steps, x: Domains, count: Domain, *line: int) -> Outcome | None:
    if not steps.is_regular(*_bounds(x)):
        found = filter_sequence(steps.tabulated_weights(x.union()), x, count, *line)
        return found and Outcome(*found)
    middles = Middles(x, (start for start, _ in steps.segments), steps.differences)
    listed = middles.without(x) if middles else x
    found = filter_sequence(steps.regular_weights, listed, count, *line)
    if found and middles:
        return Outcome(found[0], middles.restored(found[1]), found[2])
    return found and Outcome(*found)


def _filter_by_weight(steps: Steps, x: Domains, count: Domain, *line: int) -> Outcome | None:
    """Where positions are independent, only the weights that each can have matter."""
    low, high = _bounds(x)
    sides = steps.sides(Domain.between(low, high) if steps.is_regular(low, high) else x.union())
    weights = for_each(x, lambda domain: Domain([w for w in (0, 1) if domain & sides[w]]))
    found = filter_sequence(OWN_WEIGHTS, weights, count, *line)
    if found is None:
        return None
    allowed = sides[0] | sides[1]
    kept = [
        domain & (allowed if left.size == 2 else sides[left.min])
        for domain, left in zip(x.tolist(), found[1].tolist(), strict=True)
    ]
    return Outcome(found[0], Domains(kept, x.columns))


def _bounds(x: Domains) -> tuple[int, int]:
    items = x.tolist()
    return min([domain.low for domain in items]), max([domain.high for domain in items])
