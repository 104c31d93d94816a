"""Every well-formed ground input of a size, for a comparison."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, combinations, product
from math import prod
from typing import Any

from ...automata.automaton import Argument, Enum
from ...automata.expressions import COMPARISONS, free_names
from ...automata.lint.trials import numbers_in
from ...automata.scans import check_call
from ...base.errors import ArgumentError
from ...base.limits import exceeded, limit
from ...base.wording import meant_or_all
from ...runtime.core.domain import Domain
from ..arguments import read_constants, readers_for
from .sides import Ground, SpecSide

_MOST_VALUES = 1000
_CHECK_COST = 100  # of finding out whether lengths and constants are well formed, in values


class Inputs:
    """The size of an input is the length of its longest array that is not fixed.

    A result takes each value that a spec computes for it. Unless both sides compute it, it also
    takes the values of any other scalar.
    """

    def __init__(
        self, specs: Sequence[SpecSide], values: Iterable[int] | None, fixed: Mapping[str, Any]
    ) -> None:
        self.specs = specs
        self.declared = specs[0].own.arguments
        self.fixed = {name: self._ground(name, value) for name, value in fixed.items()}
        free = [argument for argument in self.declared if argument.name not in fixed]
        self.arrays = [argument for argument in free if argument.kind.endswith("[]")]
        enum = next((argument.enum for argument in self.declared if argument.enum), None)
        self.values = self._usual_values() if values is None else _read_values(values, enum)
        read = {
            n for s in specs for whole in s.own.expressions() for n in s.outer(free_names(whole))
        }
        results = set.union(*(spec.results for spec in specs)) - read
        self.results = [a for a in free if a.name in results]
        self.variables = [a for a in free if a.is_variable and a not in self.results]
        self.constants = [argument for argument in free if not argument.is_variable]
        self.work = 0
        self.refusal = ""
        self._frames: dict[int, list[Ground]] = {}

    def _ground(self, name: str, value: Any) -> Any:
        by_name = {a.name: (reader, a) for reader, a in readers_for(self.declared)}
        if name not in by_name:
            hint = meant_or_all(name, by_name)
            raise ArgumentError(f"{self.specs[0].name} has no argument {name!r}. {hint}")
        reader, argument = by_name[name]
        read = reader(value, argument)
        if not argument.is_variable:
            return read
        domains = [read] if argument.kind == "var" else getattr(read, "tolist", lambda: read)()
        if not all(isinstance(domain, Domain) and domain.size == 1 for domain in domains):
            raise ArgumentError(f"to fix {name}, give plain values. `values` sets those to try")
        return read.min if argument.kind == "var" else [domain.min for domain in domains]

    def _usual_values(self) -> Domain:
        sequences = [a for a in self.declared if a.kind == "var[]"]
        if sequences and all(argument.enum for argument in sequences):
            return Domain(range(max(len(a.enum.members) for a in sequences if a.enum)))
        numbers = sorted({n for spec in self.specs for n in numbers_in(spec.own)}, key=abs)
        mentioned = [n for n in numbers if not 0 <= n <= 2][:4]
        return Domain([0, 1, 2, *mentioned])

    def _elements(self, argument: Argument) -> Sequence[int]:
        values = self.values
        return list(values & range(len(argument.enum.members)) if argument.enum else values)

    def _scalars(self, argument: Argument, size: int) -> Sequence[int]:
        """A scalar is often a count or a position, so it goes past the length too."""
        if argument.enum:
            return range(len(argument.enum.members))
        lengths = [len(value) for value in self.fixed.values() if isinstance(value, list)]
        return list(self.values | range(max([size, *lengths]) + 2))

    def _constants(self, argument: Argument, length: int, size: int) -> Iterator[Any]:
        values = list(self.values)
        match argument.kind:
            case "op":
                return iter(COMPARISONS)
            case "set":
                sizes = range(len(values) + 1)
                return map(Domain, chain.from_iterable(combinations(values, k) for k in sizes))
            case "int[]":
                return map(list, product(values, repeat=length))
            case "int[][]":
                rows = [list(row) for k in (1, 2) for row in product(values[:10], repeat=k)]
                return map(list, product(rows, repeat=length))
        return iter(self._scalars(argument, size))

    def _spend(self, work: int, size: int) -> None:
        self.work += work
        if self.work > limit("values"):
            raise exceeded("values", f"trying every constant at length {size}")

    def _frames_of(self, size: int) -> Iterator[Ground]:
        """Each well-formed choice of lengths and constants, with 0 for every variable."""
        self._spend((size + 1) ** len(self.arrays), size)
        shapes = product(range(size + 1), repeat=len(self.arrays))
        for shape in sorted((s for s in shapes if max(s, default=0) == size), key=sum):
            lengths = {a.name: n for a, n in zip(self.arrays, shape, strict=True)}
            blank = {
                a.name: [0] * lengths[a.name] if a.name in lengths else 0
                for a in (*self.variables, *self.results)
            }
            for constants in self._assignments(self.constants, lengths, size):
                self._spend(_CHECK_COST + size, size)
                frame = blank | self.fixed | constants
                try:
                    for spec in self.specs:
                        check_call(spec.own, spec.renamed(frame))
                except ArgumentError as error:
                    self.refusal = str(error)
                else:
                    yield {argument.name: frame[argument.name] for argument in self.declared}

    def _assignments(
        self, constants: Sequence[Argument], lengths: Mapping[str, int], size: int
    ) -> Iterator[Ground]:
        """Like itertools.product, which would first list each constant's choices."""
        if not constants:
            yield {}
            return
        first = constants[0]
        for value in self._constants(first, lengths.get(first.name, 0), size):
            for rest in self._assignments(constants[1:], lengths, size):
                yield {first.name: value} | rest

    def _pools(self, frame: Ground, size: int) -> list[Sequence[int]]:
        """The values for each free variable, element by element."""
        pools: list[Sequence[int]] = []
        for argument in self.variables:
            if argument.kind == "var":
                pools.append(self._scalars(argument, size))
            else:
                pools += [self._elements(argument)] * len(frame[argument.name])
        return pools

    def count(self, size: int, most: int) -> int:
        """About how many inputs have this size; it stops counting once past `most`."""
        frames, total = [], 0
        tries = prod(len(self._guesses(result, size)) + 1 for result in self.results)
        for frame in self._frames_of(size):
            frames.append(frame)
            total += prod(map(len, self._pools(frame, size))) * tries
            if total > most:
                break
        self._frames[size] = frames
        return total

    def of_size(self, size: int) -> Iterator[Ground]:
        """The inputs of a size that `count` has counted in full."""
        for frame in self._frames.pop(size):
            for row in product(*self._pools(frame, size)):
                ground, items = dict(frame), iter(row)
                for argument in self.variables:
                    name = argument.name
                    scalar = argument.kind == "var"
                    ground[name] = next(items) if scalar else [next(items) for _ in frame[name]]
                yield from self._with_results(ground, size)

    def _guesses(self, result: Argument, size: int) -> Sequence[int]:
        computed = len(self.specs) > 1 and all(result.name in s.results for s in self.specs)
        return () if computed else self._scalars(result, size)

    def _with_results(self, ground: Ground, size: int) -> Iterator[Ground]:
        names = [result.name for result in self.results]
        runs = [run for spec in self.specs for run in spec.outcomes(ground)] if names else []
        rows = dict.fromkeys(tuple(run.get(name, 0) for name in names) for run in runs)
        guesses = [self._guesses(result, size) for result in self.results]
        if not any(guesses):
            rows = rows or {(0,) * len(names): None}
        else:
            columns = [
                dict.fromkeys([*(run[name] for run in runs if name in run), *guessed])
                for name, guessed in zip(names, guesses, strict=True)
            ]
            rows = product(*(column or [0] for column in columns))
        for row in rows:
            yield ground | dict(zip(names, row, strict=True))


def _read_values(values: Iterable[int], enum: Enum | None) -> Domain:
    domain = read_constants(values, enum)
    if not 0 < domain.size <= _MOST_VALUES:
        raise ArgumentError(
            f"values must hold from 1 to {_MOST_VALUES} values, not {domain.size:,}"
        )
    return domain
