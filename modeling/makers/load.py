"""Constraints from the text of a spec, with the parts of each conjunction resolved."""

from __future__ import annotations

import os
import reprlib
from collections.abc import Iterator, Mapping

from ...automata.automaton import Automaton, Conjunction, Part
from ...base.errors import ArgumentError, SpecError
from ...base.files import read_text
from ...base.limits import exceeded, limit
from ...base.wording import choices, closest, quoted
from ...grammar.checks.parts import check_part
from ...grammar.parser import parse_specs
from ...grammar.syntax.reporting import Mistakes, check_depth
from ..constraint import Constraint

_OPERATIONS_PER_PART = 50  # about what a part adds to a product


def load(path: str | os.PathLike[str], name: str | None = None) -> Constraint:
    """The constraint in a spec file; `name` picks one where the file holds several."""
    return _one(load_all(path), name, os.fsdecode(path))


def parse(text: str, name: str | None = None) -> Constraint:
    """The constraint in the text of a spec; `name` picks one where the text holds several."""
    if isinstance(text, str) and text.endswith(".aut") and "constraint " not in text:
        raise ArgumentError("parse takes the text of a spec. For the path of a file, use load")
    return _one(parse_all(text), name, "the text")


def load_all(path: str | os.PathLike[str]) -> Mapping[str, Constraint]:
    """Every constraint in a spec file, by name and in order."""
    if isinstance(path, str) and "\n" in path:
        raise ArgumentError("load takes the path of a file. For the text of a spec, use parse")
    return parse_all(read_text(path), os.fsdecode(path))


def parse_all(text: str, file: str = "<text>") -> Mapping[str, Constraint]:
    """Every constraint in the text of a spec, by name and in order. Messages call it `file`."""
    if not isinstance(text, str):
        raise ArgumentError(f"parse takes the text of a spec, not {reprlib.repr(text)}")
    return _Specs(parse_specs(text, file))


def _one(specs: Mapping[str, Constraint], name: str | None, where: str) -> Constraint:
    if not specs:
        hint = "A spec starts like this: constraint name(x: var[]) {"
        raise SpecError(f"{where} holds no constraint", suggestion=hint)
    if name is None and len(specs) > 1:
        raise ArgumentError(f"{where} holds several constraints, so name one: {', '.join(specs)}")
    if name is not None and (not isinstance(name, str) or name not in specs):
        hint = choices(str(name), specs, "constraints")
        raise ArgumentError(f"{where} has no constraint {quoted(str(name))}. {hint}")
    return specs[next(iter(specs)) if name is None else name]


class _Specs(Mapping[str, Constraint]):
    """All is checked at once, but a constraint is built only when it is asked for."""

    def __init__(self, specs: dict[str, Automaton | Conjunction]) -> None:
        self._specs = specs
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
                from .conjunction import ConjunctionConstraint

                parts = [
                    self[part.name] if part.name in self._specs else _shipped(part, {})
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
                callee = self._specs.get(part.name) or _shipped(part, self._specs).declaration
                check_part(part, callee.arguments, spec.arguments)
        check_depth(height, spec.place)
        self._sizes[spec.name] = sum(self._sizes.get(part.name, 1) for part in spec.parts)
        if self._sizes[spec.name] * _OPERATIONS_PER_PART > limit("expression_size"):
            raise exceeded("expression_size", f"{spec.place}: this, with its parts written out,")
        self._heights[spec.name] = height
        return height


def _shipped(part: Part, local: Mapping[str, object]) -> Constraint:
    from .catalog import catalog

    if part.name not in catalog:
        hint = closest(part.name, [*local, *catalog]) or "`treille list` shows the catalogue."
        message = f"there is no constraint {quoted(part.name)} here or in the catalogue"
        raise SpecError(message, part.place, hint)
    return catalog[part.name]
