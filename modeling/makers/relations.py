"""Relations as users give them: a function, a set of tuples, an operator or an expression."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

from ...automata import expressions as e
from ...base.errors import ArgumentError
from ...base.files import normalised
from ...base.limits import exceeded, limit
from ...grammar.checks.expressions import SCANNED, Context, Meaning
from ...grammar.syntax.driver import parse_tree
from ...grammar.syntax.reporting import Mistakes, check_size
from ...grammar.syntax.tokens import Source
from ...runtime.core.domain import as_integer

Relation = Callable[..., object] | Iterable[Sequence[int]] | str

LETTERS = "abcdefghijklmnopqrstuvw"
MEMORY_WORDS = 4_000_000


class Remembered:
    """A function that is asked once per tuple, until its answers fill about 30 MB."""

    def __init__(self, function: Callable[..., object]) -> None:
        self.function = function
        self.__name__ = str(getattr(function, "__name__", "relation"))
        self._answers: dict[tuple[int, ...], bool] = {}

    def __call__(self, *values: int) -> bool:
        answer = self._answers.get(values)
        if answer is None:
            answer = bool(self.function(*values))
            if len(self._answers) * (len(values) + 12) < MEMORY_WORDS:
                self._answers[values] = answer
        return answer

    def __reduce__(self) -> tuple[Any, ...]:
        return Remembered, (self.function,)


def value_names(arity: int) -> list[str]:
    """What a relation calls its values: a, b, c and so on, or v0, v1, ... where those run out."""
    return list(LETTERS[:arity]) if arity <= len(LETTERS) else [f"v{k}" for k in range(arity)]


def read_relation(relation: Relation, arity: int, what: str) -> e.Expression:
    """The condition over `value_names(arity)`. Messages call the relation `what`."""
    names = value_names(arity)
    operands = tuple(map(e.Name, names))
    for sign, comparison in e.COMPARISONS.items():
        if relation is comparison or (isinstance(relation, str) and relation.strip() == sign):
            if arity != 2:
                raise _wrong_arity(what, arity, f'"{sign}" compares 2')
            return e.Compare((sign,), operands)
    if isinstance(relation, str):
        return _expression(relation, names, what)
    if callable(relation):
        _check_parameters(relation, arity, what)
        return e.Ask(Remembered(relation), operands)
    return e.Ask(_table(relation, arity, what), operands)


def _wrong_arity(what: str, arity: int, fact: str) -> ArgumentError:
    return ArgumentError(f"{what} must take {arity} value{'s' * (arity != 1)}, but {fact}")


def _expression(text: str, names: list[str], what: str) -> e.Expression:
    check_size(text, what)
    (tree,) = parse_tree(Source(normalised(text), f"<{what}>"), "literal").children
    mistakes = Mistakes()
    known = dict.fromkeys([*names, *LETTERS], Meaning("int", SCANNED))
    # A loop may bind any letter that names no value.
    bound = {node.name for node in _nodes(tree) if isinstance(node, e.Each)} - set(names)
    context = Context({name: known[name] for name in known.keys() - bound}, mistakes, {})
    expression = context.integer(tree)
    mistakes.raise_any()
    read = e.free_names(expression)
    shown = reprlib.repr(text)
    if beyond := sorted(read - set(names)):
        raise _wrong_arity(what, len(names), f"{shown} reads {beyond[0]}, past {names[-1]}")
    if len(names) > 2 and names[-1] not in read:
        raise _wrong_arity(what, len(names), f"{shown} does not read the last, {names[-1]}")
    return expression


def _nodes(tree: e.Expression) -> Iterable[e.Expression]:
    """As `walk`, without recursion: the depth of the tree is not yet checked."""
    found = [tree]
    for node in found:
        found += e.children(node)
    return found


def _check_parameters(function: Callable[..., object], arity: int, what: str) -> None:
    from inspect import signature

    try:
        parameters = signature(function, follow_wrapped=False)
    except (TypeError, ValueError):  # some built-in functions do not tell
        return
    try:
        parameters.bind(*range(arity))
    except TypeError:
        raise _wrong_arity(what, arity, f"the function takes {parameters}") from None


def _table(rows: Any, arity: int, what: str) -> frozenset[tuple[int, ...]]:
    if isinstance(rows, bytes | Mapping) or not isinstance(rows, Iterable):
        raise ArgumentError(
            f"{what} is a function, a set of tuples, an operator or an expression, "
            f"not {reprlib.repr(rows)}"
        )
    most = limit("values") // arity
    table = set()
    for number, row in enumerate(islice(rows, most + 1)):
        if number == most:
            raise exceeded("values", f"the number of values in {what}")
        if isinstance(row, str | bytes | set | frozenset | Mapping):
            raise ArgumentError(f"{what} holds {reprlib.repr(row)}, which is not a tuple")
        values = tuple(islice(row, arity + 1)) if isinstance(row, Iterable) else (row,)
        if len(values) != arity:
            raise _wrong_arity(what, arity, f"it holds {reprlib.repr(row)}")
        try:
            table.add(tuple(map(as_integer, values)))
        except ArgumentError as error:
            raise ArgumentError(f"{what}: {error}") from None
    return frozenset(table)
