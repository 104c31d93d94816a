"""A constraint is a spec. Calling it with arguments gives a call."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..automata.automaton import Automaton
from ..automata.printing import show_argument
from ..base.errors import ArgumentError
from ..compiler.formulas.instance import Compiled
from ..compiler.shortcut import Shortcut
from .answers import EnumValues
from .arguments import in_order, readers_for
from .call import Call, SpecCall
from .names import decoded, main_enum

if TYPE_CHECKING:
    from .pictures.automaton import AutomatonPicture


class Constraint:
    """A spec, compiled once and shared by all its calls. It is immutable."""

    _kernel: Shortcut | None = None

    def __init__(self, definition: Automaton, kernel: Shortcut | None = None) -> None:
        self.definition = definition
        self.declaration = definition  # for its name, arguments, doc and source alone
        self._kernel = kernel
        self._compiled = Compiled(definition, kernel)
        self._readers = readers_for(definition.arguments)

    @property
    def name(self) -> str:
        return self.declaration.name

    @property
    def doc(self) -> str:
        return self.declaration.doc

    @property
    def source(self) -> str:
        """The text of its spec, or "" if it was not made from one."""
        return self.declaration.source

    @property
    def arguments(self) -> dict[str, str]:
        """The kind of each argument, by name and in order."""
        return {argument.name: argument.kind for argument in self.declaration.arguments}

    @property
    def enums(self) -> dict[str, EnumValues]:
        """The enums of its arguments, by name."""
        used = (argument.enum for argument in self.declaration.arguments if argument.enum)
        return {enum.name: EnumValues(enum) for enum in used}

    @property
    def values(self) -> tuple[Any, ...] | None:
        """The names of the values that its sequence holds, in order, or None if they have none."""
        enum = main_enum(self.declaration.arguments)
        return None if enum is None else enum.objects or enum.members

    def decode(self, values: Any, argument: str | None = None) -> Any:
        """The name of a value, or a list of names for a sequence or a domain of values.

        The names are those of `values`, or of the variable called `argument`.
        """
        declared = self.declaration.arguments
        enum = main_enum([each for each in declared if argument in (None, each.name)])
        if enum is None:
            whose = self.name if argument is None else f"{argument!r} in {self.name}"
            raise ArgumentError(f"the values of {whose} have no names, so there is none to decode")
        return decoded(values, enum)

    def check(self, /, *given: Any, **named: Any) -> bool:
        """Whether the constraint holds on these arguments, each with one value."""
        return self(*given, **named).check()

    def __call__(self, /, *given: Any, **named: Any) -> Call:
        readers = self._readers
        if len(given) == len(readers) == 1 and not named:
            ((read, argument),) = readers
            return self._call({argument.name: read(given[0], argument)})
        values: Any = given
        if named or len(given) != len(readers):
            values = in_order(self.name, self.declaration.arguments, given, named)
        arguments = {}
        for position, (read, argument) in enumerate(readers):
            arguments[argument.name] = read(values[position], argument)
        return self._call(arguments)

    def _call(self, arguments: dict[str, Any]) -> Call:
        return SpecCall(self._compiled, arguments)

    @cached_property
    def automaton(self) -> AutomatonPicture:
        """The automaton, to draw or to have as a networkx graph."""
        from .pictures.automaton import AutomatonPicture

        return AutomatonPicture(self.definition, Constraint(self.definition))

    def generate(self, values: Iterable[int] | None = None) -> str:
        """The text of a standalone propagator module.

        A relation given as a Python function is first tabulated over `values`.
        """
        from ..compiler.generation.any_length.module import generate

        return generate(self.definition, values)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            hint = ""
            if name == "render":
                hint = ". Draw its .automaton, or the .graph() of a call"
            elif not name.startswith("_") and hasattr(Call, name):
                hint = f". Call it with its arguments first: {self.name}(...).{name}()"
            raise AttributeError(f"a constraint has no {name!r}{hint}")

    def __reduce__(self) -> tuple[Any, ...]:
        return Constraint, (self.definition, self._kernel)

    def __repr__(self) -> str:
        arguments = ", ".join(map(show_argument, self.declaration.arguments))
        return f"<constraint {self.name}({arguments})>"
