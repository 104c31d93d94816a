"""The constraints of one text, with the parts of each conjunction resolved."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from ...automata.automaton import Automaton, Conjunction, Part
from ...base.errors import SpecError
from ...base.limits import exceeded, limit
from ...base.wording import closest, quoted
from ...grammar.checks.parts import check_part
from ...grammar.syntax.reporting import Mistakes, check_depth
from ..constraint import Constraint
from .conjunction import ConjunctionConstraint

_OPERATIONS_PER_PART = 50  # about what a part adds to a product


class Specs(Mapping[str, Constraint]):
    """All is checked at once, but a constraint is built only when it is asked for."""

    def __init__(
        self, specs: dict[str, Automaton | Conjunction], catalog: Mapping[str, Constraint]
    ) -> None:
        self._specs, self._catalog = specs, catalog
        self._built: dict[str, Constraint] = {}
        self._heights: dict[str, int] = {}
        self._sizes: dict[str, int] = {}  # of conjunctions, in plain constraints
        mistakes = Mistakes()
        for name in specs:
            self._check([name], mistakes)
        mistakes.raise_any()

    def __getitem__(self, name: str) -> Constraint:
        if name not in self._built:
            spec = self._specs[name]
            if isinstance(spec, Conjunction):
                parts = [
                    self[part.name] if part.name in self._specs else self._shipped(part)
                    for part in spec.parts
                ]
                self._built.setdefault(name, ConjunctionConstraint(spec, parts))
            else:
                self._built.setdefault(name, Constraint(spec))
        return self._built[name]

    def __contains__(self, name: object) -> bool:
        return name in self._specs

    def __iter__(self) -> Iterator[str]:
        return iter(self._specs)

    def __len__(self) -> int:
        return len(self._specs)

    def __repr__(self) -> str:
        return f"<constraints {', '.join(self)}>"

    def _check(self, path: list[str], mistakes: Mistakes) -> int:
        """How deeply conjunctions nest in the last constraint of `path`."""
        spec = self._specs[path[-1]]
        if not isinstance(spec, Conjunction) or spec.name in self._heights:
            return self._heights.get(spec.name, 0)
        check_depth(len(path), spec.place)
        height = 1
        for part in spec.parts:
            with mistakes.noting():
                if part.name in path:
                    circle = " uses ".join([*path[path.index(part.name) :], part.name])
                    hint = "Rename it if you meant the catalogue's." if len(path) == 1 else None
                    raise SpecError(
                        f"a constraint cannot be part of itself: {circle}", part.place, hint
                    )
                if part.name in self._specs:
                    height = max(height, 1 + self._check([*path, part.name], mistakes))
                callee = self._specs.get(part.name) or self._shipped(part).declaration
                check_part(part, callee.arguments, spec.arguments)
        check_depth(height, spec.place)
        self._sizes[spec.name] = sum(self._sizes.get(part.name, 1) for part in spec.parts)
        if self._sizes[spec.name] * _OPERATIONS_PER_PART > limit("expression_size"):
            raise exceeded("expression_size", f"{spec.place}: this, with its parts written out,")
        self._heights[spec.name] = height
        return height

    def _shipped(self, part: Part) -> Constraint:
        if part.name not in self._catalog:
            known = [*self._specs, *self._catalog]
            hint = closest(part.name, known) or "`treille list` shows the catalogue."
            message = f"there is no constraint {quoted(part.name)} here or in the catalogue"
            raise SpecError(message, part.place, hint)
        return self._catalog[part.name]
