"""Checkers in Python files, which are read, and run only where reading is not enough."""

from __future__ import annotations

import ast
import enum
import inspect
import os
import runpy
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import reduce
from importlib.util import decode_source
from traceback import extract_tb
from types import FunctionType
from typing import Any

from ...automata import expressions as e
from ...base.errors import ArgumentError, Error, Place, SpecError
from ...base.files import read_bytes
from ...base.wording import did_you_mean
from ...grammar.python import algebra as a
from ...grammar.python import reading
from ...grammar.python.facts import Facts, Prover
from ...grammar.python.following.interpreter import Interpreter
from ...grammar.python.loops.running import Loops
from ...grammar.python.paths import Path
from ...grammar.python.values import (
    Foreign,
    Frame,
    Function,
    Items,
    Jump,
    KnownDict,
    Refusal,
    UsedAs,
    Value,
    View,
)
from ..constraint import Constraint
from .derive import Names, Values, derive, translated


def derive_from_file(path: str, name: str | None, variables: Names, values: Values) -> Constraint:
    """The constraint of a function in a file. Without a name, the file must have just one.

    A name such as `ward.check` is a method, of an object or of a class that takes no arguments.
    """
    names, defined = _module(path)
    if name is None and len(defined) != 1:
        listed = f"It has {', '.join(defined)}" if defined else "It defines none"
        raise ArgumentError(f"name a function of {path}, as in {path}:check. {listed}")
    name = defined[0] if name is None else name
    if name.partition(".")[0] not in names and "*" not in names:
        raise _no_function(path, name, defined)
    function = names.get(name)
    try:
        if isinstance(function, Function) and "*" not in names:
            options = _declared_options(function)
            return translated(
                function, variables or options.get("variables"), values or options.get("values")
            )
    except reading.MustRun:
        pass
    found = run_for_function(path, name)
    if not isinstance(found, Constraint):
        return derive(found, variables, values=values)
    if variables or values:
        raise ArgumentError(
            f"{path} makes {name} a constraint itself, so name its variables and values there"
        )
    return found


def run_for_function(path: str, name: str) -> Callable[..., object]:
    """Run the user's file, as they asked, and take a function from it."""
    read_bytes(path)  # for its clear messages
    first, *attributes = name.split(".")
    sys.path.insert(0, os.path.dirname(os.path.abspath(path)))  # as `python FILE` would
    try:
        names = runpy.run_path(path)
        found = reduce(_attribute, attributes, names.get(first))
    except (Exception, SystemExit) as error:
        lines = [
            frame.lineno for frame in extract_tb(error.__traceback__) if frame.filename == path
        ]
        place = f"{path}:{lines[-1]}" if lines else path
        raise ArgumentError(f"{place}: {type(error).__name__}: {error}") from None
    finally:
        del sys.path[0]
    if not callable(found):
        raise _no_function(path, name, [key for key, value in names.items() if callable(value)])
    return found


def _attribute(owner: Any, name: str) -> Any:
    is_method = isinstance(inspect.getattr_static(owner, name, None), FunctionType)
    return getattr(owner() if is_method and isinstance(owner, type) else owner, name, None)


def _no_function(path: str, name: str, known: list[str]) -> ArgumentError:
    hint = did_you_mean(name, known) or f"Name one as in {path}:check."
    return ArgumentError(f"{path} has no function {name!r}. {hint}")


def _module(file: str) -> tuple[dict[str, Any], list[str]]:
    """The names of a module, as far as its text tells them, and those of its functions."""
    try:
        text = decode_source(read_bytes(file))
        tree = ast.parse(text, file)
    except SyntaxError as error:
        place = Place(
            file, error.lineno or 1, max(error.offset or 1, 1), (error.text or "").rstrip()
        )
        raise SpecError(error.msg, place) from None
    except ValueError as error:
        raise ArgumentError(f"{file} is not Python text: {error}") from None
    names: dict[str, Any] = {}
    module = Function(tree, file, text.split("\n"), names)  # pyright: ignore[reportArgumentType]
    for statement in tree.body:
        try:
            names |= _defined(statement, module)
        except (Error, Refusal, Jump, UsedAs, reading.MustRun, TypeError, ValueError):
            names |= dict.fromkeys(_may_change(statement, names), reading.Unread())
    return names, [node.name for node in tree.body if isinstance(node, ast.FunctionDef)]


def _may_change(statement: ast.stmt, names: dict[str, Any]) -> list[str]:
    """The names that a statement which cannot be read may bind or change."""
    parts = list(ast.walk(statement))
    if isinstance(statement, ast.FunctionDef | ast.ClassDef) and not statement.decorator_list:
        return [statement.name]
    bound = [name for part in parts for name in reading.bound_by(part)]
    used = [names.get(part.id) for part in parts if isinstance(part, ast.Name)]
    functions = [value.node for value in names.values() if isinstance(value, Function)]
    called = functions if any(isinstance(value, Function) for value in used) else []
    for node in called:
        shared = (p.names for p in ast.walk(node) if isinstance(p, ast.Global))
        bound += [name for group in shared for name in group]
    for node in called:
        used += [names.get(part.id) for part in ast.walk(node) if isinstance(part, ast.Name)]
    if any(isinstance(value, Items | KnownDict) for value in used):
        bound += [name for name, value in names.items() if isinstance(value, Items | KnownDict)]
    return bound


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
        case ast.FunctionDef(name) if all(map(_is_derive, statement.decorator_list)):
            function = interpreter.function(statement, frame)
            defaults = {key: _constant(value) for key, value in function.defaults.items()}
            return {name: replace(function, defaults=defaults, parent=None)}
        case ast.ClassDef(name, [*mixed, base], [], body, []) if len(mixed) <= 1:
            *mixed, kind = (
                getattr(interpreter.follow(one, frame), "object", None) for one in (*mixed, base)
            )
            if isinstance(kind, enum.EnumType):
                return {name: kind(name, list(_entries(body)), type=next(iter(mixed), None))}
        case ast.Assign() | ast.AnnAssign():  # a change in place is refused, as in a checker
            interpreter.follow(statement, frame)
            found = {key[1]: value for key, value in path.store.items() if key[0] == frame.number}
            if not interpreter.loops.entered:
                return {name: _constant(value) for name, value in found.items()}
    raise reading.MustRun


def _constant(value: Value) -> Any:
    """The value apart from the interpreter that found it."""
    if isinstance(value, View) and value.type == "range":
        first, second, end = (a.literal(value.at(k)) for k in (a.ZERO, a.ONE, value.count))
        return range(first, end, second - first)  # pyright: ignore
    if isinstance(value, Items | KnownDict):
        parts = {"keys": tuple(map(_constant, value.keys))} if isinstance(value, KnownDict) else {}
        if any(isinstance(item, View) for item in value.items):
            raise reading.MustRun
        return replace(value, items=tuple(map(_constant, value.items)), **parts)
    if isinstance(value, Function) and value.parent and value.parent.locals:
        raise reading.MustRun  # a closure, whose variables are in a call that has ended
    if not isinstance(value, e.Number | str | float | enum.Enum | Function | Foreign | None):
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


def _is_derive(decorator: ast.expr) -> bool:
    return ast.unparse(getattr(decorator, "func", decorator)) in ("derive", "treille.derive")


def _declared_options(function: Function) -> dict[str | None, Any]:
    """What `@derive(variables=..., values=...)` says."""
    decorators = getattr(function.node, "decorator_list", ())
    keywords = [one for decorator in decorators for one in getattr(decorator, "keywords", ())]
    try:
        return {keyword.arg: ast.literal_eval(keyword.value) for keyword in keywords}
    except ValueError:
        raise reading.MustRun from None
