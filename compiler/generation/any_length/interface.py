"""What a generated module offers: check, propagate and Propagator."""

from __future__ import annotations

from ....automata.automaton import Argument
from ..format import docstring, function, indented, quoted
from .drivers import check_body, memory, requirements, unroll_body
from .spec import Spec

# For each kind of constant: what a caller passes, and the function that reads it.
_CONSTANTS = {
    "int": ("int", "_integer"),
    "int[]": ("Iterable[int]", "_integers"),
    "int[][]": ("Iterable[Iterable[int]]", "_rows"),
    "set": ("Domain", "_set"),
    "op": ("str", "_operator"),
}


class Interface:
    def __init__(self, spec: Spec, tabulated: tuple[str, ...]) -> None:
        self.spec, self.naming = spec, spec.naming
        self.arguments = spec.automaton.arguments
        self.tabulated = tabulated
        self.requirements = requirements(spec)

    def functions(self) -> list[list[str]]:
        blocks = [self._require()] if self.requirements else []
        blocks += [self._check(), [memory(self.spec)], self._unroll()]
        return [*blocks, self._public_check(), self._propagate(), self._propagator()]

    def _inner(self, one: str, several: str) -> list[str]:
        return [
            f"{self.naming(a.name)}: {one if a.kind == 'var' else several}"
            if a.is_variable
            else self.spec.parameters([a.name])[0]
            for a in self.arguments
        ]

    def _require(self) -> list[str]:
        parameters = self._inner("", "Sequence[Any]")
        return function(
            "_require", [p for p in parameters if p[-1] != " "], "None", self.requirements
        )

    def _validation(self, ground: bool) -> list[str]:
        passed = ", ".join(self.naming(a.name) for a in self.arguments if a.kind != "var")
        lines = [f"_require({passed})"] if self.requirements else []
        for name in self.tabulated:
            used = self.naming(name)
            used = used if name in self.spec.sequences else f"[{used}]"
            if not ground:
                variable, value = self.naming.own("variable"), self.naming.own("value")
                used = f"({value} for {variable} in {used} for {value} in {variable}.values)"
            lines.append(f"_tabulated({quoted(name)}, {used}, TABULATED)")
        return lines

    def _check(self) -> list[str]:
        body = self._validation(ground=True) + check_body(self.spec)
        return function("_check", self._inner("int", "Sequence[int]"), "bool", body)

    def _unroll(self) -> list[str]:
        body = self._validation(ground=False) + unroll_body(self.spec)
        parameters = self._inner("_Variable", "list[_Variable]")
        return function("_unroll", parameters, "tuple[_Graph, bool, dict[str, _Argument]]", body)

    def _outer(self, argument: Argument, ground: bool) -> tuple[str, str]:
        """The public parameter, and the expression that reads it."""
        name, several = self.naming(argument.name), argument.kind == "var[]"
        if not argument.is_variable:
            annotation, reader = _CONSTANTS[argument.kind]
        elif ground:
            annotation, reader = "int | str | Enum" if argument.enum else "int", "_integer"
        else:
            annotation, reader = "NamedDomain" if argument.enum else "Domain", "_variable"
            if argument.name in self.spec.results:
                annotation, reader = f"{annotation} | None = None", "_result"
        if several:
            annotation, reader = f"Iterable[{annotation}]", f"{reader}s"
        names = f", {self.spec.enum_constant(argument)}" if argument.enum else ""
        return f"{name}: {annotation}", f"{reader}({quoted(argument.name)}, {name}{names})"

    def _public(
        self, name: str, ground: bool, returns: str, body: list[str], first: tuple[str, ...] = ()
    ) -> list[str]:
        parameters = [self._outer(argument, ground)[0] for argument in self.arguments]
        decorator = self.naming.aliasing(argument.name for argument in self.arguments)
        star = ["*"] if parameters else []
        return decorator + function(name, [*first, *star, *parameters], returns, body)

    def _read(self, ground: bool) -> str:
        return ", ".join(self._outer(argument, ground)[1] for argument in self.arguments)

    def _public_check(self) -> list[str]:
        doc = docstring("Whether the constraint holds for these values.", depth=1)
        return self._public("check", True, "bool", [*doc, f"return _check({self._read(True)})"])

    def _propagate(self) -> list[str]:
        doc = docstring(
            "The values that belong to a solution, by argument; None if there is none.",
            "A variable gets a sorted list, and a sequence of variables a list of those.",
            depth=1,
        )
        passed = ", ".join(f"{self.naming(a.name)}={self.naming(a.name)}" for a in self.arguments)
        body = [*doc, f"return Propagator({passed}).domains()"]
        return self._public("propagate", False, "dict[str, Any] | None", body)

    def _propagator(self) -> list[str]:
        doc = docstring(
            "Keeps the graph, and exact domains, while a search removes values.",
            "It has `feasible`, `domains`, `domain`, `remove`, `fix`, `changed`, `undo` and "
            "`branch`.",
            depth=1,
        )
        unrolled = self.naming.own("unrolled")
        body = [f"{unrolled} = _unroll({self._read(False)})", f"super().__init__(*{unrolled})"]
        init = self._public("__init__", False, "None", body, first=("self",))
        return ["class Propagator(_Search):", *indented([*doc, "", *init])]
