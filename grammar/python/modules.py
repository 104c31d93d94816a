"""Reading a Python file without running it."""

from __future__ import annotations

import ast
import enum
from collections.abc import Iterator
from dataclasses import replace
from types import ModuleType
from typing import Any

from ...automata import expressions as e
from ...base.errors import SpecError
from . import algebra as a
from . import reading
from .facts import Facts, Prover
from .interpreter import Interpreter
from .loops import Loops
from .paths import Path
from .values import Foreign, Frame, Function, Items, Jump, Refusal, Table, UsedAs, Value, View


def module_of(text: str, file: str) -> dict[str, Any]:
    """The names of a module, as far as its text tells them without running it."""
    try:
        tree = ast.parse(text, file)
    except SyntaxError as error:
        raise SpecError(f"{file}:{error.lineno}: {error.msg}") from None
    names: dict[str, Any] = {}
    module = Function(tree, file, text.split("\n"), names)  # pyright: ignore[reportArgumentType]
    for statement in tree.body:
        try:
            names |= _defined(statement, module)
        except (SpecError, Refusal, Jump, UsedAs, reading.MustRun, TypeError, ValueError):
            bound = [name for part in ast.walk(statement) for name in reading.bound_by(part)]
            used = {part.id for part in ast.walk(statement) if isinstance(part, ast.Name)}
            if any(isinstance(names.get(name), Items | Table | Function) for name in used):
                bound += [k for k, v in names.items() if not isinstance(v, Function | ModuleType | type) and not callable(v)]
            names |= dict.fromkeys(bound, reading.Unread())
    return names


def _defined(statement: ast.stmt, module: Function) -> dict[str, Any]:
    path = Path(Facts(Prover({})), False)
    interpreter = Interpreter(Loops(path, set()))
    frame = Frame(path.fresh(), module, frozenset())
    match statement:
        case ast.Import() | ast.ImportFrom() if statement.names[0].name != "*":
            return reading.imported(statement)
        case ast.Expr(ast.Constant()) | ast.Assert():
            return {}
        case ast.If(test, _, []) if ast.unparse(test) == "__name__ == '__main__'":
            return {}
        case ast.FunctionDef(name) if all(map(is_derive, statement.decorator_list)):
            return {name: replace(interpreter.function(statement, frame), parent=None)}
        case ast.ClassDef(name, [base], [], body, []) if ast.unparse(base).endswith("IntEnum"):
            return {name: enum.IntEnum(name, list(_entries(body)))}
        case ast.Assign() | ast.AnnAssign():
            interpreter.follow(statement, frame)
            found = {key[1]: value for key, value in path.store.items() if key[0] == frame.number}
            if not interpreter.loops.entered:
                return {name: _constant(value) for name, value in found.items()}
    raise reading.MustRun


def _constant(value: Value) -> Any:
    if isinstance(value, View) and value.type == "range":
        first, second, end = (a.literal(value.at(k)) for k in (a.ZERO, a.ONE, value.count))
        return range(first, end, second - first)  # pyright: ignore
    if isinstance(value, Items | Table):
        for item in value.items:
            if not isinstance(_constant(item), type(item)):
                raise reading.MustRun
    elif not isinstance(value, e.Number | str | float | Function | Foreign | None):
        raise reading.MustRun
    return e.Number(value.value) if type(value) is e.Number else value


def _entries(body: list[ast.stmt]) -> Iterator[tuple[str, Any]]:
    for statement in body:
        match statement:
            case ast.Assign([ast.Name(name)], value) if ast.unparse(value).endswith("auto()"):
                yield name, enum.auto()
            case ast.Assign([ast.Name(name)], value):
                yield name, ast.literal_eval(value)
            case ast.Expr(ast.Constant()):
                pass
            case _:
                raise reading.MustRun


def is_derive(decorator: ast.expr) -> bool:
    return ast.unparse(getattr(decorator, "func", decorator)) in ("derive", "treille.derive")


def declared_variables(function: Function) -> Any:
    """What `@derive(variables=...)` says."""
    for decorator in getattr(function.node, "decorator_list", ()):
        for keyword in getattr(decorator, "keywords", ()):
            try:
                return ast.literal_eval(keyword.value)
            except ValueError:
                raise reading.MustRun from None
    return None
