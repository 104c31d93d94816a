"""SLIDE over a monotone relation, where one constraint per window is already exact.

This is Theorem 1 of Bessiere, Hebrard, Hnich, Kiziltan and Walsh (ECAI 2008). Each domain has a
best value, which can replace any other. So a value has a support only if it has the one with
best values everywhere else, and a window of k positions costs k * d questions, not d ** k.

What is kept has that support whatever the relation. What is removed rests on the user's promise,
so removals are first challenged with other tuples of their window.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from math import prod
from random import Random
from typing import Any

from ...automata.automaton import Automaton, Scan
from ...automata.evaluation import condition
from ...automata.expressions import Ask
from ...automata.scans import steps
from ...base.errors import ArgumentError
from ...base.limits import exceeded, limit
from ...base.memo import memoised_method
from ...runtime.core.domain import Domain
from ...runtime.core.sequence import Domains
from ...runtime.engine.engine import PythonPropagator
from ..shortcut import Answer, Shortcut, Site

ALL_TUPLES_UP_TO = 256
SAMPLED_TUPLES = 16
REMEMBERED_WINDOWS = 10_000

# For each place of a window, which of its distinct variables stands there. A circular window
# that is wider than its sequence meets a variable twice.
Layout = tuple[int, ...]
Window = tuple[tuple[int, ...], Layout]


class MonotoneKernel(Shortcut):
    """For an automaton that `slide` made. `order` is "lower", "higher" or a key function."""

    reason = "the relation is declared monotone"

    def __init__(self, automaton: Automaton, order: str | Callable[[int], Any]) -> None:
        (self._scan,) = automaton.scans
        self._automaton = automaton
        self._order = order
        self._names = self._scan.names
        self._holds = _as_function(self._scan)

    def __reduce__(self) -> tuple[Any, ...]:
        return MonotoneKernel, (self._automaton, self._order)

    def filter(self, arguments: Mapping[str, Any]) -> Answer:
        return Answer(self._filtered(arguments), True, "kernel", "kernel")

    def _filtered(self, arguments: Mapping[str, Any]) -> dict[str, Any] | None:
        domains: list[Domain] = []
        numbers = {}
        for name, sequence in arguments.items():
            numbers[name] = range(len(domains), len(domains) + len(sequence))
            domains += sequence.tolist()
        if not all(domains):
            return None
        # Best values are never removed, so one round reaches the fixpoint.
        for variables, layout in self._windows(numbers, domains.__getitem__):
            supported = self.filter_window(tuple([domains[v] for v in variables]), layout)
            if supported is None:
                return None
            for variable, domain in zip(variables, supported, strict=True):
                domains[variable] = domain
        return {
            name: Domains(domains[where.start : where.stop], arguments[name].columns)
            for name, where in numbers.items()
        }

    def post(self, site: Site) -> bool:
        for window in self._windows(site.arguments(), site.engine.domain):
            site.engine.post(_OneWindow(self, window))
        return True

    @memoised_method(REMEMBERED_WINDOWS)
    def filter_window(self, domains: tuple[Domain, ...], layout: Layout) -> list[Domain] | None:
        """The supported values of each variable of one window."""
        return self._supported([self._best_first(domain) for domain in domains], layout)

    def _windows(self, numbers: Mapping[str, Any], domain: Callable[[int], Domain]) -> list[Window]:
        windows = []
        for read in steps(self._scan, numbers):
            places: dict[int, int] = {}
            layout = tuple([places.setdefault(read[name], len(places)) for name in self._names])
            windows.append((tuple(places), layout))
        distinct = {tuple(map(domain, variables)) for variables, _ in windows}
        if sum(d.size for window in distinct for d in window) > limit("values"):
            raise exceeded("values", "the number of tuples to ask the relation about")
        return windows

    def _best_first(self, domain: Domain) -> list[int]:
        if isinstance(self._order, str):
            return list(domain if self._order == "lower" else reversed(domain))
        return sorted(domain, key=self._order)

    def _supported(self, choices: list[list[int]], layout: Layout) -> list[Domain] | None:
        best = [values[0] for values in choices]
        if not self._holds(*[best[variable] for variable in layout]):
            self._challenge(choices, layout)
            return None
        supported = []
        for variable, values in enumerate(choices):
            window = [best[other] for other in layout]
            places = [place for place, other in enumerate(layout) if other == variable]
            kept, lost = [values[0]], []
            for value in values[1:]:
                for place in places:
                    window[place] = value
                (kept if self._holds(*window) else lost).append(value)
            if lost:
                self._challenge([*choices[:variable], lost, *choices[variable + 1 :]], layout)
            supported.append(Domain(kept))
        return supported

    def _challenge(self, choices: list[list[int]], layout: Layout) -> None:
        """The best tuple of `choices` fails, so by the promise they all do."""
        for values in _challengers(choices):
            other = tuple([values[variable] for variable in layout])
            if self._holds(*other):
                best = tuple([choices[variable][0] for variable in layout])
                raise ArgumentError(
                    f"the relation is not monotone in the order given: {other} satisfies it, "
                    f"but {best} does not. Change the order, or leave `monotone` out"
                )


def _as_function(scan: Scan) -> Callable[..., object]:
    """The condition of a slide, on the values of a window."""
    (letter,) = scan.letters
    if isinstance(letter.condition, Ask) and callable(letter.condition.relation):
        return letter.condition.relation
    names, test = scan.names, condition(letter.condition)
    return lambda *values: test(dict(zip(names, values, strict=True)))


def _challengers(choices: list[list[int]]) -> Iterator[Sequence[int]]:
    """All the tuples where they are few; otherwise the worst, and a sample from near to far."""
    if prod(map(len, choices)) <= ALL_TUPLES_UP_TO:
        yield from product(*choices)
        return
    yield [values[-1] for values in choices]
    rng = Random(0)
    for number in range(1, SAMPLED_TUPLES + 1):
        share = number / SAMPLED_TUPLES
        yield [rng.choice(values) if rng.random() < share else values[0] for values in choices]


class _OneWindow(PythonPropagator):
    def __init__(self, kernel: MonotoneKernel, window: Window) -> None:
        super().__init__(window[0])
        self.idempotent = True
        self._kernel = kernel
        self._layout = window[1]

    def filter(self, domains: list[Domain]) -> Sequence[Domain] | None:
        return self._kernel.filter_window(tuple(domains), self._layout)
