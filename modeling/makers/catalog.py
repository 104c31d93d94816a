"""The shipped constraints. Each is parsed when it is first asked for."""

from __future__ import annotations

import reprlib
from collections.abc import Iterator, Mapping

from ...base.errors import ArgumentError
from ...base.limits import DEFAULTS, limits
from ...base.wording import did_you_mean
from ...checkers.index import ALIASES, entries
from ...grammar.parser import parse_specs
from ..constraint import Constraint
from .specs import Specs


class UnknownConstraint(ArgumentError, KeyError):
    """The catalogue has no such name."""

    def __str__(self) -> str:
        return self.args[0]  # KeyError would quote it


class Catalog(Mapping[str, Constraint]):
    """Constraints by name, in alphabetical order. An alias is found, but not iterated over."""

    def __init__(self) -> None:
        self._parsed: dict[str, Constraint] = {}

    def __getitem__(self, name: str) -> Constraint:
        name = self._main_name(name)
        if name not in self._parsed:
            # Threads may both parse it; setdefault gives them the same constraint.
            self._parsed.setdefault(name, _parse(name))
        return self._parsed[name]

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and (name in entries() or name in ALIASES)

    def __iter__(self) -> Iterator[str]:
        return iter(entries())

    def __len__(self) -> int:
        return len(entries())

    def __repr__(self) -> str:
        return f"<catalog of {len(self)} constraints>"

    def family(self, name: str) -> str:
        """The family that the constraint is filed under, such as "lex"."""
        return entries()[self._main_name(name)].family

    def aliases(self, name: str) -> tuple[str, ...]:
        """The names that the constraint has besides its main one."""
        name = self._main_name(name)
        return tuple(alias for alias, main in ALIASES.items() if main == name)

    def _main_name(self, name: str) -> str:
        if name in self:
            return ALIASES.get(name, name)
        hint = did_you_mean(name, [*self, *ALIASES]) if isinstance(name, str) else ""
        raise UnknownConstraint(
            f"the catalogue has no constraint {reprlib.repr(name)}. "
            + (hint or "`treille list` shows them all.")
        )


def _parse(name: str) -> Constraint:
    path, line, text = entries()[name]
    # The blank lines put every place where it is in the file.
    text = "\n" * (line - 1) + text
    # A tight limit is meant for the caller's own work, not for whichever spec it meets first.
    with limits(**DEFAULTS):
        return Specs(parse_specs(text, str(path)), catalog)[name]


catalog = Catalog()
