"""What a host's search asks of a Propagator."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any, NamedTuple

from .errors import ArgumentError, LimitError
from .graph import _Graph
from .inputs import _integer, _refusal


class _Argument(NamedTuple):
    """The graph's number for a variable, or for each of a sequence; values' names."""

    numbers: int | Sequence[int]
    names: Sequence[str] = ()


class _Search:
    def __init__(
        self,
        graph: _Graph,
        feasible: bool,
        arguments: Mapping[str, _Argument],
    ) -> None:
        graph.trail.clear()
        self.feasible = feasible
        self._graph = graph
        self._arguments = arguments
        self._history: list[tuple[int, bool]] = []
        self._told = 0  # How much of the trail `changed` has reported.

    def domains(self) -> dict[str, Any] | None:
        """What `propagate` would return now."""
        if not self.feasible:
            return None
        domains = self._graph.domains

        def values(numbers: int | Sequence[int]) -> list[Any]:
            if isinstance(numbers, int):
                return list(domains[numbers])
            return [list(domains[number]) for number in numbers]

        return {name: values(one.numbers) for name, one in self._arguments.items()}

    def domain(self, name: str, position: int | None = None) -> list[int]:
        """The values that one variable has left."""
        number = self._number(name, position)
        return list(self._graph.domains[number]) if self.feasible else []

    def remove(self, name: str, *where: Any) -> bool:
        """remove("x", 2, 3) takes 3 from x[2]; a lone variable has no position.

        False when no solution is left.
        """
        return self._narrow(name, where, keep=False)

    def fix(self, name: str, *where: Any) -> bool:
        """As `remove`, but it takes every other value away."""
        return self._narrow(name, where, keep=True)

    def changed(self) -> list[tuple[str, int | None]]:
        """The (name, position) of each domain that has shrunk since this was asked.

        What has been undone does not count, and without a solution there is nothing.
        """
        if not self.feasible:
            return []
        domains, trail = self._graph.domains, self._graph.trail
        shrunk = {k for items, k, _ in trail[self._told :] if items is domains}
        self._told = len(trail)
        places = [place for k in shrunk for place in self._places.get(k, ())]
        return [(name, position) for _, name, position in sorted(places)]

    def undo(self) -> None:
        """Take back the latest `remove` or `fix`, whatever came of it."""
        if not self._history:
            raise ArgumentError("there is nothing to undo")
        length, self.feasible = self._history.pop()
        self._told = min(self._told, length)
        while len(self._graph.trail) > length:
            items, index, old = self._graph.trail.pop()
            items[index] = old

    @contextmanager
    def branch(self) -> Iterator[None]:
        """A `with` block whose removals are undone on leaving."""
        depth = len(self._history)
        try:
            yield
        finally:
            while len(self._history) > depth:
                self.undo()

    @cached_property
    def _places(self) -> dict[int, list[tuple[int, str, int | None]]]:
        """Where each variable occurs: an argument's rank and name, and a position."""
        places: dict[int, list[tuple[int, str, int | None]]] = {}
        for rank, (name, (numbers, _)) in enumerate(self._arguments.items()):
            own = [(None, numbers)] if isinstance(numbers, int) else enumerate(numbers)
            for position, number in own:
                places.setdefault(number, []).append((rank, name, position))
        return places

    def _number(self, name: str, position: Any) -> int:
        if not isinstance(name, str) or name not in self._arguments:
            raise _refusal("the variable", name, " or ".join(self._arguments))
        numbers = self._arguments[name].numbers
        if isinstance(numbers, int):
            if position is not None:
                raise ArgumentError(f"{name} is one variable, and has no positions")
            return numbers
        if position is None or _integer(name, position) not in range(len(numbers)):
            raise _refusal(name, position, f"a position below {len(numbers)}")
        return numbers[position]

    def _narrow(self, name: str, where: Sequence[Any], keep: bool) -> bool:
        if len(where) not in (1, 2):
            raise _refusal(name, where, "a value, or a position and a value")
        number = self._number(name, where[0] if len(where) == 2 else None)
        place = f"{name}[{where[0]}]" if len(where) == 2 else name
        value = _integer(place, where[-1], self._arguments[name].names)
        self._history.append((len(self._graph.trail), self.feasible))
        if self.feasible:
            values = self._graph.domains[number]
            left = tuple([v for v in values if (v == value) == keep])
            try:
                if len(left) < len(values):
                    self.feasible = self._graph.narrow(number, left)
            except LimitError:
                self.undo()
                raise
        return self.feasible
