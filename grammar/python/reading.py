"""Finding a function's syntax tree, and what can be told from the tree alone."""

from __future__ import annotations

import ast
import enum
import inspect
import linecache
from collections import ChainMap
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from importlib import import_module
from types import CodeType, FunctionType
from typing import Any

from ...base.errors import SpecError
from . import algebra as a
from .values import Function, Refusal

_HARMLESS = {"__future__", "collections", "enum", "itertools", "math", "operator", "typing"}
_SCOPES = (ast.FunctionDef, ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


class Unread:
    """A name of a module whose value only running the module would give."""


class MustRun(Exception):
    """The checker needs such a name."""


def function_of(function: FunctionType) -> Function:
    code = function.__code__
    linecache.checkcache(code.co_filename)
    lines = linecache.getlines(code.co_filename, function.__globals__)
    closure = {}
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # not assigned yet
            closure[name] = cell.cell_contents
    ordered = reversed(code.co_varnames[: code.co_argcount])
    defaults = dict(zip(ordered, reversed(function.__defaults__ or ()), strict=False))
    names = ChainMap(closure, function.__globals__)
    node = _definition(code, code.co_filename, code.co_firstlineno, tuple(lines))
    return Function(
        node, code.co_filename, lines, names, defaults | (function.__kwdefaults__ or {})
    )


@lru_cache(maxsize=64)
def _definition(code: CodeType, file: str, line: int, lines: tuple[str, ...]) -> Any:
    if not lines:
        raise SpecError(
            f"Python has not kept the source of {code.co_name}, which was defined in {file}",
            suggestion="Define it in a file or in a notebook's cell.",
        )
    found = [
        node
        for node in ast.walk(_parsed(lines, line))
        if isinstance(node, ast.FunctionDef | ast.Lambda)
        and getattr(node, "name", "<lambda>") == code.co_name
        and min(one.lineno for one in [node, *getattr(node, "decorator_list", ())]) == line
        and _compiles_to(node, code)
    ]
    if len(found) != 1:
        raise SpecError(
            f"{file}:{line}: the source of {code.co_name} cannot be told from this line",
            suggestion="Define it with a plain `def`. If the file has changed, import it again.",
        )
    return found[0]


def _parsed(lines: tuple[str, ...], line: int) -> ast.AST:
    with suppress(SyntaxError, ValueError):
        return ast.parse("".join(lines))
    with suppress(Exception):  # the function may stand in a text that is not all Python
        block = "".join(inspect.getblock(list(lines[line - 1 :])))
        indented = block[0].isspace()
        return ast.parse("\n" * (line - 1 - indented) + "if 1:\n" * indented + block)
    return ast.Module([], [])


def _compiles_to(node: Any, code: CodeType) -> bool:
    """Whether the text has the function's names and numbers, which an edited file may not."""

    def marks(code: CodeType) -> set[Any]:
        inner = [marks(one) for one in code.co_consts if isinstance(one, CodeType)]
        numbers = [one for one in code.co_consts if type(one) is int]
        names = [*code.co_names, *code.co_varnames, *code.co_freevars, *code.co_cellvars]
        return {*names, *numbers}.union(*inner)

    if any(isinstance(part, ast.Assert | ast.Nonlocal) for part in ast.walk(node)):
        return True  # test runners rewrite the one, and the other does not compile alone
    statement = ast.copy_location(ast.Expr(node), node) if isinstance(node, ast.Lambda) else node
    module = compile(ast.Module([statement], []), "", "exec", dont_inherit=True)
    return any(isinstance(one, CodeType) and marks(one) == marks(code) for one in module.co_consts)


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
        case ast.alias(name, asname):
            return [asname or name.partition(".")[0]]
    return []


def parameters_of(node: Any) -> list[ast.arg]:
    return node.args.posonlyargs + node.args.args + node.args.kwonlyargs


def assigned_in(node: Any) -> set[str]:
    return {name for part in own_nodes(node) for name in bound_by(part)}


@lru_cache(maxsize=256)
def locals_of(node: Any) -> frozenset[str]:
    return frozenset([*assigned_in(node), *(one.arg for one in parameters_of(node))])


@lru_cache(maxsize=256)
def is_generator(node: Any) -> bool:
    return any(isinstance(part, ast.Yield | ast.YieldFrom) for part in own_nodes(node))


def changed_in(node: ast.AST) -> set[str]:
    """The names whose lists, sets or dicts this code may change in place."""
    found = set()
    for part in ast.walk(node):
        match part:
            case ast.Subscript(ast.Name(name), _, ast.Store()) | ast.AugAssign(ast.Name(name)):
                found.add(name)
            case ast.Attribute(ast.Name(name), "append" | "pop" | "add" | "remove" | "discard"):
                found.add(name)
    return found


@lru_cache(maxsize=256)
def check_unshared(function: Any, name: str) -> None:
    """Refuse to change a collection that another name, or a running loop, may also see."""
    parents = {child: part for part in ast.walk(function) for child in ast.iter_child_nodes(part)}
    uses = [node for node in parents if isinstance(node, ast.Name) and node.id == name]
    is_parameter = any(one.arg == name for one in parameters_of(function))
    if is_parameter or not all(_is_private(node, parents) for node in uses):
        raise Refusal(
            f"`{name}` changes here, and another name or a loop may see the same object",
            "Change only what this function has made, and copy it with list(...) to keep it.",
        )


def _is_private(node: ast.Name, parents: dict[Any, Any]) -> bool:
    parent = parents[node]
    if isinstance(node.ctx, ast.Store):
        return isinstance(parent, ast.AugAssign) or _is_new(_assigned(node, parents))
    above, child = parent, node
    while not isinstance(above, ast.stmt | ast.Lambda):
        above, child = parents[above], above
    called = getattr(getattr(parent, "func", None), "id", "")
    if isinstance(parent, ast.Subscript) or called in _READERS:
        return True
    if isinstance(above, ast.For):
        return node.id not in changed_in(above)
    if isinstance(above, ast.Assign | ast.AnnAssign) and child is above.value:
        lazy = isinstance(child, ast.GeneratorExp) or getattr(parent, "attr", "") in _VIEWS
        reading = isinstance(parent, ast.Compare | ast.BinOp | ast.Attribute | ast.comprehension)
        return reading and not (lazy and _is_lazy(child))
    return True


_READERS = ("len", "list", "tuple", "set", "dict", "sum", "min", "max", "any", "all")
_VIEWS = ("keys", "values", "items")


def _is_lazy(value: ast.AST) -> bool:
    called = getattr(getattr(value, "func", None), "id", "")
    return isinstance(value, ast.Call | ast.GeneratorExp) and called not in _READERS


def _assigned(target: ast.AST, parents: dict[Any, Any]) -> ast.AST | None:
    match parent := parents[target]:
        case ast.Assign([_], value) | ast.AnnAssign(value=value):
            return value
        case ast.Tuple(targets):
            value = _assigned(parent, parents)
            if isinstance(value, ast.Tuple) and len(value.elts) == len(targets):
                return value.elts[targets.index(target)]  # pyright: ignore[reportArgumentType]
    return None


def _is_new(value: ast.AST | None) -> bool:
    match value:
        case ast.Call(ast.Name(called) | ast.Attribute(_, called)):
            return called in ("list", "set", "dict", "Counter", "defaultdict", "copy")
        case ast.Subscript(_, ast.Slice()) | ast.BinOp() | ast.List() | ast.Dict() | ast.Set():
            return True
    return isinstance(value, ast.ListComp | ast.SetComp | ast.DictComp)


def imported(node: ast.Import | ast.ImportFrom) -> dict[str, Any]:
    """The names that an import gives. Only a few modules of the standard library are imported."""
    found: dict[str, Any] = {}
    for alias in node.names:
        module = (
            alias.name if isinstance(node, ast.Import) else "." * node.level + (node.module or "")
        )
        if module not in _HARMLESS and module != "collections.abc":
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
