"""What a piece of code may change, as far as its syntax tree tells."""

from __future__ import annotations

import ast
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

from .reading import parameters_of
from .values import Refusal

_CHANGING = {"append", "appendleft", "extend", "insert", "pop", "popleft", "clear", "sort"}
_CHANGING |= {"reverse", "add", "remove", "discard", "update", "setdefault"}
_MEASURES = {"len", "sum", "any", "all", "bool", "str", "print", "isinstance"}
_COPIES = {"list", "tuple", "set", "frozenset", "dict", "sorted", "min", "max", "Counter", "deque"}
_LAZY = {"enumerate", "zip", "reversed", "pairwise", "accumulate", "groupby", "keys", "values"}
_LAZY |= {"items"}
_LOOPS = (ast.For, ast.While)


def names_in(*nodes: ast.AST) -> Iterator[ast.Name]:
    return (part for node in nodes for part in ast.walk(node) if isinstance(part, ast.Name))


def changed_in(node: ast.AST) -> set[str]:
    """The names whose lists, sets or dicts this code may change in place."""
    found = set()
    for part in ast.walk(node):
        match part:
            case ast.Subscript(ast.Name(name), _, ast.Store()) | ast.AugAssign(ast.Name(name)):
                found.add(name)
            case ast.Attribute(ast.Name(name), method) if method in _CHANGING:
                found.add(name)
    return found


@lru_cache(maxsize=256)
def only_added_to(statements: tuple[ast.AST, ...]) -> tuple[str, ...]:
    """The names that this code mentions only to add at their ends."""
    adding: list[ast.Name] = []
    for part in (part for statement in statements for part in ast.walk(statement)):
        match part:
            case ast.Expr(ast.Call(ast.Attribute(ast.Name() as name, "append" | "extend"), [_])):
                adding.append(name)
            case ast.AugAssign(ast.Name() as name, ast.Add()):
                adding.append(name)
            case ast.Try():  # it would catch what is raised where the list is read
                return ()
    others = {name.id for name in names_in(*statements) if name not in adding}
    return tuple(sorted({name.id for name in adding} - others))


@lru_cache(maxsize=64)
def _parents(function: ast.AST) -> dict[Any, Any]:
    return {child: part for part in ast.walk(function) for child in ast.iter_child_nodes(part)}


def _above(node: ast.AST, parents: dict[Any, Any]) -> Iterator[Any]:
    while node in parents:
        yield (node := parents[node])


@lru_cache(maxsize=256)
def check_unshared(function: Any, change: ast.Name) -> None:
    """Refuse to change a collection that another name, an operand or a loop may also see."""
    parents, name = _parents(function), change.id
    around = list(_above(change, parents))
    loops = [part for part in around if isinstance(part, _LOOPS)]
    statement = next(part for part in around if isinstance(part, ast.stmt) or part is function)
    last = (loops or [statement])[-1]  # whatever comes after this cannot matter to the change

    def may_precede(use: ast.Name) -> bool:
        scopes = (p for p in _above(use, parents) if isinstance(p, ast.FunctionDef | ast.Lambda))
        return use.lineno <= (last.end_lineno or 0) or next(scopes) is not function

    uses = [use for use in names_in(function) if use.id == name and may_precede(use)]
    is_given = any(one.arg == name for one in parameters_of(function)) and not any(
        isinstance(use.ctx, ast.Store)
        and isinstance(parents[use], ast.Assign)
        and parents[parents[use]] is function
        and use.lineno < last.lineno
        for use in uses
    )
    if is_given or not all(_is_private(use, change, parents) for use in uses):
        raise Refusal(
            f"`{name}` changes here, and another name or a loop may see the same object",
            "Change only what this function has made, on a line of its own, and copy it with "
            "list(...) to keep it.",
        )


def _is_private(use: ast.Name, change: ast.Name, parents: dict[Any, Any]) -> bool:
    parent = parents[use]
    if isinstance(use.ctx, ast.Store) and not isinstance(parent, ast.AugAssign):
        return _is_new(_assigned(use, parents))
    child, is_wrapped = use, False
    for above in _above(use, parents):
        if isinstance(above, ast.For):
            return not is_wrapped and change not in ast.walk(above)
        if isinstance(above, ast.Return):
            return not any(
                isinstance(p, ast.FunctionDef) and p in parents for p in _above(above, parents)
            )
        if isinstance(above, ast.If | ast.While | ast.Assert | ast.Expr | ast.Raise | ast.Match):
            return True
        if _is_done(above, child, is_wrapped):  # unless it was taken before the change, and waits
            return use is change or isinstance(above, ast.IfExp) or change not in ast.walk(above)
        if isinstance(above, ast.stmt | ast.NamedExpr | ast.arguments | ast.Lambda | ast.Yield):
            return False
        if isinstance(above, ast.Call) and _called(above) in _CHANGING:
            return False
        is_wrapped = is_wrapped or _wraps(above, child)
        child = above
    return False


def _called(call: ast.Call) -> str:
    return getattr(call.func, "id", None) or getattr(call.func, "attr", "")


def _is_done(above: Any, child: Any, is_wrapped: bool) -> bool:
    """Whether what this node gives can no longer be, hold or look at the collection."""
    match above:
        case ast.Compare() | ast.UnaryOp() | ast.FormattedValue():
            return True
        case ast.IfExp(test):
            return child is test
        case ast.comprehension(ifs=tests):
            return child in tests
        case ast.AugAssign():  # what a call gives is looked at when it is added
            return not isinstance(child, ast.List | ast.Tuple | ast.ListComp) or not is_wrapped
        case ast.Subscript() | ast.BinOp() | ast.ListComp() | ast.SetComp() | ast.DictComp():
            return not is_wrapped and not _wraps(above, child)
        case ast.Call(function) if child is function:
            return not is_wrapped and _called(above) not in _LAZY
        case ast.Call():
            copies = _called(above) in {*_COPIES, "extend", "update", "join"}
            return _called(above) in _MEASURES or (copies and not is_wrapped)
    return False


def _wraps(above: Any, child: Any) -> bool:
    """Whether what this node gives may have the collection as an element."""
    if isinstance(above, ast.Call):
        return _called(above) not in _LAZY
    if isinstance(above, ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp):
        return not isinstance(child, ast.comprehension)
    return isinstance(above, ast.List | ast.Tuple | ast.Set | ast.Dict)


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
        case ast.Call():
            return _called(value) in {*_COPIES, "defaultdict", "copy", "fromkeys"} - {"min", "max"}
        case ast.IfExp(_, then, otherwise):
            return _is_new(then) and _is_new(otherwise)
        case ast.Subscript(_, ast.Slice()) | ast.BinOp() | ast.List() | ast.Dict() | ast.Set():
            return True
    return isinstance(value, ast.ListComp | ast.SetComp | ast.DictComp | ast.Constant | ast.Tuple)


@lru_cache(maxsize=256)
def takes_any_order(function: Any, loop: ast.For) -> str | None:
    """None if the loop may come out otherwise in another order. Else "leaving" if it may leave
    early, and "whole" if it does not.

    Each variable that outlives a turn must only gather, in one way that commutes.
    """
    parts = [part for statement in loop.body for part in ast.walk(statement)]
    answers = {ast.dump(p.value) if p.value else "" for p in parts if isinstance(p, ast.Return)}
    breaks = any(isinstance(part, ast.Break) for part in parts)
    if any(isinstance(part, ast.Yield | ast.YieldFrom | ast.Nonlocal) for part in parts):
        return None
    if len(answers) + breaks > 1 or any("Name(" in answer for answer in answers):
        return None
    stored = {n.id for n in names_in(loop.target, *loop.body) if isinstance(n.ctx, ast.Store)}
    for name in stored | changed_in(loop):
        if not _lasts_one_turn(name, loop, function) and not _gathers(name, parts, breaks):
            return None
    return "leaving" if answers or breaks else "whole"


def _lasts_one_turn(name: str, loop: ast.For, function: Any) -> bool:
    """Whether each reading of the name comes after an assignment in the same turn of a loop."""
    parents = _parents(function)

    def sets_first(above: Any, use: ast.Name) -> bool:
        if isinstance(above, ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp):
            return any(n.id == name for one in above.generators for n in names_in(one.target))
        if not isinstance(above, ast.For) or use not in names_in(*above.body):
            return False
        if any(n.id == name for n in names_in(above.target)):
            return True
        first = next(s for s in above.body if any(n.id == name for n in names_in(s)))
        return isinstance(first, ast.Assign) and all(
            isinstance(n.ctx, ast.Store) for n in names_in(first) if n.id == name
        )

    def is_fresh(use: ast.Name) -> bool:
        around = list(_above(use, parents))
        outside = list(_above(loop, parents))
        return any(sets_first(above, use) for above in around if above not in outside)

    uses = (use for use in names_in(function) if use.id == name)
    return all(
        is_fresh(use)
        for use in uses
        if isinstance(use.ctx, ast.Load) or isinstance(parents[use], ast.AugAssign)
    )


def _gathers(name: str, parts: Sequence[ast.AST], breaks: bool) -> bool:
    ways, mentions = set(), 0
    for part in parts:
        match part:
            case ast.AugAssign(
                ast.Name(target) | ast.Subscript(ast.Name(target)), ast.Add() | ast.Sub()
            ) | ast.Expr(ast.Call(ast.Attribute(ast.Name(target), "add"))) if target == name:
                ways.add("adding")
                mentions += 1
            case ast.Assign([ast.Name(target)], ast.Constant(value)) if target == name:
                ways.add(f"setting {value!r}")
                mentions += 1
            case ast.Assign(
                [ast.Name(target)], ast.Call(ast.Name("min" | "max" as way), [ast.Name(old), _])
            ) if target == old == name:
                ways.add(way)
                mentions += 2
    is_read = mentions < sum(isinstance(part, ast.Name) and part.id == name for part in parts)
    return len(ways) == 1 and not is_read and (not breaks or _sets_as_it_breaks(name, parts))


def _sets_as_it_breaks(name: str, parts: Sequence[ast.AST]) -> bool:
    """Whether the loop's one `break` follows the one place where it sets this flag."""
    once = sum(isinstance(p, ast.Break) or getattr(p, "id", "") == name for p in parts) == 2
    for part in parts:
        match part:
            case ast.If(body=[*_, ast.Assign([ast.Name(target)], ast.Constant()), ast.Break()]):
                return once and target == name
    return False
