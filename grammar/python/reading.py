"""Finding a function's syntax tree, and what can be told from the tree alone."""

from __future__ import annotations
import __future__

import ast
import enum
import inspect
import linecache
import warnings
from collections import ChainMap
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from importlib import import_module
from types import CodeType, FunctionType, MethodType
from typing import Any

from ...base.errors import SpecError
from . import algebra as a
from .values import Function

_HARMLESS = {"__future__", "collections", "collections.abc", "enum", "functools", "itertools"}
_HARMLESS |= {"logging", "math", "numpy", "numpy.typing", "operator", "re", "string", "typing"}
_FUTURE = sum(getattr(__future__, name).compiler_flag for name in ("annotations", "barry_as_FLUFL"))
_CACHED = type(lru_cache(len))
FUNCTIONS = (FunctionType, MethodType, partial, staticmethod, _CACHED)
_SCOPES = (ast.FunctionDef, ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


class Unread:
    """A name of a module whose value only running the module would give."""


class MustRun(Exception):
    """The checker needs such a name."""


def checker_of(thing: Any) -> Function | None:
    """The function behind a callable, with the arguments that the callable gives it."""
    given: list[Any] = []
    named: dict[str, Any] = {}
    while not isinstance(thing, FunctionType):
        if isinstance(thing, type):
            return None
        if isinstance(thing, partial):
            thing, given, named = thing.func, [*thing.args, *given], thing.keywords | named
        elif isinstance(thing, MethodType):
            thing, given = thing.__func__, [thing.__self__, *given]
        elif isinstance(thing, staticmethod | _CACHED):
            thing = thing.__wrapped__  # pyright: ignore
        elif isinstance(
            call := inspect.getattr_static(type(thing), "__call__", None), FunctionType
        ):
            thing, given = call, [thing, *given]
        else:
            return None
    function = function_of(thing)
    ordered = [one.arg for one in function.node.args.posonlyargs + function.node.args.args]
    fixed = dict(zip(ordered, given, strict=False)) | named
    unknown = named.keys() - {one.arg for one in parameters_of(function.node)}
    if len(fixed) < len(given) + len(named) or unknown:
        raise SpecError(
            f"the arguments that are bound to {thing.__name__} do not fit its parameters",
            function.place(function.node),
            "Give each parameter one value at most.",
        )
    return replace(function, fixed=fixed)


def function_of(function: FunctionType) -> Function:
    code = function.__code__
    linecache.checkcache(code.co_filename)
    lines = linecache.getlines(code.co_filename, function.__globals__)
    if not lines:
        with suppress(OSError):  # where a REPL that keeps its input has it
            lines = inspect.findsource(code)[0]
    closure = {}
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # not assigned yet
            closure[name] = cell.cell_contents
    ordered = reversed(code.co_varnames[: code.co_argcount])
    defaults = dict(zip(ordered, reversed(function.__defaults__ or ()), strict=False))
    defaults |= function.__kwdefaults__ or {}
    variables = {one.__name__: one for one in getattr(function, "__type_params__", ())}
    names = ChainMap(closure, variables, function.__globals__)
    node = _definition(code, code.co_filename, code.co_firstlineno, tuple(lines))
    annotations = None
    with suppress(NameError):  # where Python computes them only now
        annotations = function.__annotations__
    return Function(node, code.co_filename, lines, names, defaults, annotations=annotations)


@lru_cache(maxsize=64)
def _definition(code: CodeType, file: str, line: int, lines: tuple[str, ...]) -> Any:
    if not lines:
        raise SpecError(
            f"Python has not kept the source of {code.co_name}, which was defined in {file}",
            suggestion="Define it in a file or in a notebook's cell.",
        )
    module = _parsed(lines, line)
    found = [
        node
        for statement in module.body
        for node in ast.walk(statement)
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda)
        and getattr(node, "name", "<lambda>") == code.co_name
        and min(one.lineno for one in [node, *getattr(node, "decorator_list", ())]) == line
        and code.co_varnames[: len(parameters_of(node))] == _parameter_names(node)
        and _spans(node, code)
        # A notebook compiles each statement alone, and a module all of them together.
        and any(_compiles_to(part, code) for part in (ast.Module([statement], []), module))
    ]
    found = found[-1:] if all(one in set(ast.walk(found[0])) for one in found) else found
    if len(found) != 1:
        raise SpecError(
            f"{file}:{line}: the source of {code.co_name} cannot be told from this line",
            suggestion="Define it with a plain `def`. If the file has changed, import it again.",
        )
    return found[0]


@lru_cache(maxsize=8)
def _module(lines: tuple[str, ...]) -> ast.Module:
    return ast.parse("".join(lines))


def _parsed(lines: tuple[str, ...], line: int) -> ast.Module:
    with suppress(SyntaxError, ValueError):
        return _module(lines)
    with suppress(Exception):  # the function may stand in a text that is not all Python
        block = "".join(inspect.getblock(list(lines[line - 1 :])))
        indented = block[0].isspace()
        return ast.parse("\n" * (line - 1 - indented) + "if 1:\n" * indented + block)
    return ast.Module([], [])


def _parameter_names(node: Any) -> tuple[str, ...]:
    return tuple(one.arg for one in parameters_of(node))


def _spans(node: Any, code: CodeType) -> bool:
    """Whether the code lies within the text of a lambda. A line may have several."""
    if not isinstance(node, ast.Lambda):
        return True
    start, end = (node.lineno, node.col_offset), (node.end_lineno, node.end_col_offset)
    places = [(line, column) for line, _, column, width in code.co_positions() if width]
    return all(start <= place <= end for place in places)


def _compiles_to(module: ast.Module, code: CodeType) -> bool:
    """Whether the text gives these very instructions, which an edited file does not."""
    flags = code.co_flags & _FUTURE | ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
    try:
        with warnings.catch_warnings(action="ignore"):  # the import has given them already
            whole = compile(module, "", "exec", flags, dont_inherit=True)
    except SyntaxError:
        return False
    alike = [one for one in _codes(whole) if one.co_firstlineno == code.co_firstlineno]
    if any("@pytest_ar" in one.co_names for one in _codes(code)):  # its asserts were rewritten
        return any(_marks(one) - {"AssertionError"} <= _marks(code) for one in alike)
    return _instructions(code) in map(_instructions, alike)


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        yield from _codes(constant) if isinstance(constant, CodeType) else ()


def _instructions(code: Any) -> Any:
    if not isinstance(code, CodeType):
        return code if isinstance(code, frozenset) else repr(code)  # 1 is not True, nor 1.0
    names = code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars
    counts = code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount
    return code.co_code, names, counts, tuple(map(_instructions, code.co_consts))


def _marks(code: CodeType) -> set[Any]:
    numbers = {n for one in _codes(code) for n in one.co_consts if type(n) is int}
    return numbers.union(*(one.co_names for one in _codes(code)))


def own_nodes(node: Any) -> Iterator[ast.AST]:
    """The nodes of one scope. Of a scope inside it, only the node that opens it."""
    waiting = list(node.body) if isinstance(node.body, list) else [node.body]
    while waiting:
        yield (part := waiting.pop())
        waiting += () if isinstance(part, _SCOPES) else ast.iter_child_nodes(part)


def bound_by(node: ast.AST) -> list[str]:
    match node:
        case ast.Name(name, ast.Store() | ast.Del()) | ast.FunctionDef(name) | ast.ClassDef(name):
            return [name]
        case ast.ExceptHandler(_, str(name)) | ast.MatchAs(_, str(name)):
            return [name]
        case ast.alias(name, asname):
            return [asname or name.partition(".")[0]]
    return []


def parameters_of(node: Any) -> list[ast.arg]:
    return node.args.posonlyargs + node.args.args + node.args.kwonlyargs


def assigned_in(node: Any) -> set[str]:
    return {name for part in own_nodes(node) for name in bound_by(part)}


@lru_cache(maxsize=256)
def locals_of(node: Any) -> frozenset[str]:
    declared = [*parameters_of(node), *filter(None, [node.args.vararg])]
    shared = (part for part in own_nodes(node) if isinstance(part, ast.Nonlocal))
    outer = {name for part in shared for name in part.names}
    return frozenset([*assigned_in(node), *(one.arg for one in declared)]) - outer


@lru_cache(maxsize=256)
def is_generator(node: Any) -> bool:
    return any(isinstance(part, ast.Yield | ast.YieldFrom) for part in own_nodes(node))


def imported(node: ast.Import | ast.ImportFrom) -> dict[str, Any]:
    """The names that an import gives. Only a few modules of the standard library are imported."""
    found: dict[str, Any] = {}
    for alias in node.names:
        module = (
            alias.name if isinstance(node, ast.Import) else "." * node.level + (node.module or "")
        )
        if module not in _HARMLESS:
            found[bound_by(alias)[0]] = Unread()
        elif isinstance(node, ast.Import):
            found[bound_by(alias)[0]] = import_module(
                module if alias.asname else bound_by(alias)[0]
            )
        else:
            found[bound_by(alias)[0]] = getattr(import_module(module), alias.name, Unread())
    return found


def members(kind: type[enum.Enum]) -> tuple[str, ...]:
    """The names of an enum in order, if it counts from 0 as those of a spec do."""
    by_value = {member.value: member.name for member in kind}
    if set(by_value) != set(range(len(by_value))):
        return ()
    return tuple(by_value[k] for k in range(len(by_value)))


def numbering(name: str, names: Mapping[str, Any]) -> list[str]:
    """The constants in capitals that count 0, 1, 2 in a row, if `name` is among them."""
    runs: list[list[str]] = [[]]
    for known, value in list(names.items()):
        number = (value if type(value) is int else a.literal(value)) if known.isupper() else None
        is_unlike = bool(runs[-1]) and "_" in known and "_" not in runs[-1][0]  # as MAX_RUN is
        if number != len(runs[-1]) or is_unlike:
            runs.append([])
        if number == len(runs[-1]):
            runs[-1].append(known)
    return next((run for run in runs if name in run and len(run) > 1), [])
