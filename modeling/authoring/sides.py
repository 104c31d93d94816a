"""The two things that can be compared, a spec and a Python checker, asked in one way."""

from __future__ import annotations

import inspect
import reprlib
from collections.abc import Callable, Iterator, Mapping
from copy import deepcopy
from typing import Any

from ...automata.automaton import Automaton
from ...automata.checker import Checker
from ...automata.printing import show_argument
from ...automata.trace import show_arguments, why_rejected
from ...base.errors import ArgumentError
from ...runtime.core.domain import Domain
from ..names import ValueName, decoded

Ground = dict[str, Any]


class SpecSide:
    """A spec, asked with the argument names of `leader`: by name if they match, else in order."""

    def __init__(self, own: Automaton, leader: Automaton) -> None:
        self.own = own
        self.name = own.name
        self._checker = Checker(own)
        by_name = {argument.name: argument for argument in own.arguments}
        names = [argument.name for argument in leader.arguments]
        mine = [by_name[n] for n in names] if set(names) == set(by_name) else own.arguments
        if [a.kind for a in mine] != [a.kind for a in leader.arguments]:
            both = (
                f"{a.name}({', '.join(map(show_argument, a.arguments))})" for a in (leader, own)
            )
            raise ArgumentError("the kinds of their arguments differ: " + " and ".join(both))
        self._names = {argument.name: name for argument, name in zip(mine, names, strict=True)}
        self.results = {self._names[result.argument] for result in own.returns}

    def renamed(self, ground: Ground) -> Ground:
        return {own: ground[name] for own, name in self._names.items()}

    def outer(self, names: set[str]) -> set[str]:
        """What the leader calls the arguments among these names."""
        return {self._names[name] for name in names if name in self._names}

    def holds(self, ground: Ground) -> bool:
        return self._checker.holds(self.renamed(ground))

    def verdict(self, ground: Ground) -> str:
        reason = why_rejected(self.own, self.renamed(ground))
        return f"fails: {reason}" if reason else "holds"

    def outcomes(self, ground: Ground) -> Iterator[Ground]:
        for results in self._checker.outcomes(self.renamed(ground)):
            yield {self._names[name]: value for name, value in results}


class FunctionSide:
    def __init__(
        self, function: Callable[..., object], leader: Automaton, fixed: Mapping[str, Any]
    ) -> None:
        self.name = getattr(function, "__name__", "the checker").replace("<lambda>", "the checker")
        self._function = function
        self._leader = leader
        constants = {argument.name for argument in leader.arguments if not argument.is_variable}
        self._as_given = {n: v for n, v in fixed.items() if n in constants and _has_names(v)}
        self._result = ""  # the argument that the function returns, and does not take
        names = dict.fromkeys(argument.name for argument in leader.arguments)
        try:
            signature = inspect.signature(function)
        except (TypeError, ValueError):  # some built-in functions have none
            self._by_name = False
            return
        parameters = signature.parameters
        last = next(reversed(names), "")
        returned = any(result.argument == last for result in leader.returns)
        if returned and list(parameters) == list(names)[:-1]:
            self._result = last
            del names[last]
        self._by_name = all(
            name in parameters and parameters[name].kind != inspect.Parameter.POSITIONAL_ONLY
            for name in names
        ) or any(p.kind == p.VAR_KEYWORD for p in parameters.values())
        try:
            signature.bind(**names) if self._by_name else signature.bind(*names)
        except TypeError:
            message = (
                f"{self.name}{signature} must take {leader.name}'s arguments: {', '.join(names)}"
            )
            raise ArgumentError(message) from None

    def holds(self, ground: Ground) -> bool:
        given = {name: _copied(value) for name, value in ground.items() if name != self._result}
        given = {name: self._named(name, value) for name, value in given.items()}
        given |= deepcopy(self._as_given)
        try:
            answer = self._function(**given) if self._by_name else self._function(*given.values())
            if self._result:
                return bool(answer == self._named(self._result, ground[self._result]))
            if answer in (True, False):
                return bool(answer)
        except Exception as error:
            shown = show_arguments(self._leader, ground)
            raise ArgumentError(f"{self.name} raised {error!r} on {shown}") from error
        raise ArgumentError(
            f"{self.name} must return True or False, but gave {reprlib.repr(answer)} "
            f"on {show_arguments(self._leader, ground)}"
        )

    def _named(self, name: str, value: Any) -> Any:
        """Quoted names are given as themselves, and a sequence of characters as a string."""
        enum = next(one.enum for one in self._leader.arguments if one.name == name)
        if enum is None or not (enum.quoted or enum.objects):
            return value
        names = decoded(value, enum)
        written = str(getattr(self._function, "__annotations__", {}).get(name, "")).lower()
        is_text = not enum.objects and all(len(member) == 1 for member in enum.members)
        return "".join(names) if is_text and "list" not in written else names

    def verdict(self, ground: Ground) -> str:
        return "holds" if self.holds(ground) else "fails"


def _copied(value: Any) -> Any:
    """As a plain checker expects it, and its own to change."""
    if isinstance(value, Domain):
        return set(value) if value.size <= 1000 else value
    return list(map(_copied, value)) if isinstance(value, list | tuple) else value


def _has_names(constant: Any) -> bool:
    if isinstance(constant, ValueName):
        return True
    return isinstance(constant, list | tuple | set | frozenset) and any(map(_has_names, constant))
