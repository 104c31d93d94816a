"""The picture of a spec's automaton."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ...automata.automaton import Automaton
from ...automata.evaluation import Undefined, evaluate
from ...automata.expressions import free_names
from ...automata.printing import show
from ...render.automaton import TransitionText, automaton_dot, transitions_of
from ...render.labels import draw_clear
from ...render.networkx import automaton_graph
from ...render.picture import Picture
from ..scope import Scoped
from .highlights import automaton_run


class AutomatonPicture(Picture):
    """A spec's automaton.

    Option: `highlight`, a word whose run to show. It is a fixed call, a dict of the arguments,
    or, where the spec needs nothing else, the values of its sequence.
    """

    OPTIONS = {"highlight": None}

    def __init__(self, automaton: Automaton, call: Callable[..., Scoped]) -> None:
        self._automaton, self._call = automaton, call

    @property
    def states(self) -> tuple[str, ...]:
        return self._automaton.states

    @property
    def start(self) -> str:
        return self._automaton.start

    @property
    def accepting(self) -> tuple[str, ...]:
        """The states that accept, always or under a condition."""
        named = {state for line in self._automaton.accepts for state in line.states}
        return tuple(state for state in self.states if state in named)

    @property
    def counters(self) -> dict[str, int | str]:
        """Each counter's first value: an int, or the expression where it reads an argument."""
        firsts: dict[str, int | str] = {}
        for counter in self._automaton.counters:
            firsts[counter.name] = show(counter.first)
            with suppress(Undefined):
                if not free_names(counter.first):
                    firsts[counter.name] = int(evaluate(counter.first, {}))
        return firsts

    @property
    def transitions(self) -> list[TransitionText]:
        """In the spec's order, each with `source`, `target`, `on`, `guard`, `updates`, `scan`."""
        return transitions_of(self._automaton)

    def _dot(self) -> str:
        run = automaton_run(self._automaton, self._call, self._option("highlight"))
        return automaton_dot(self._automaton, run)

    def _draw(self, source: str, format: str) -> bytes:
        return draw_clear(source, format)

    def _networkx(self) -> Any:
        return automaton_graph(self._automaton)

    def __repr__(self) -> str:
        sizes = f"{len(self.states)} states, {len(self.transitions)} transitions"
        return f"<automaton {self._automaton.name}: {sizes}>"
