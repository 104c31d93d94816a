"""What the function's answers mean: a verdict, an integer, one of a few words, or nothing at all
from a validator that raises to reject."""

from __future__ import annotations

import enum
from typing import Any, NamedTuple

from ....automata import expressions as e
from ....automata.expressions import Expression
from .. import algebra as a
from .. import floats, words
from ..library.functions import Library
from ..paths import Tree, folded, grafted, leaves, where_set
from ..values import MATCH, Items, Opaque, Real, Refusal, Value, Word, described, is_name, type_of

RAISED = Opaque("no answer")
PASSED = Opaque("its own argument")
OUTCOME = "outcome@"  # the key of the enum of a result that is a word


class Ending(NamedTuple):
    """The condition to accept, the result if there is one, and its names if it is a word."""

    accept: Expression
    result: Expression | None = None
    names: tuple[Any, ...] = ()


def answer(value: Value, library: Library, declared: type | None) -> Value:
    """What one path returns, as an expression, a name or None."""
    if value is None:
        return None
    if isinstance(value, Items) and value.type == "tuple" and len(value.items) > 1:
        verdict, *others = value.items
        if a.is_boolean(verdict) and not any(map(a.is_boolean, others)):  # and then its reasons
            return verdict
    if declared is bool or value is MATCH:
        return library.truth(value)
    if isinstance(value, Real | float) and floats.is_whole(real := floats.as_real(value)):
        return a.counted(real.top)  # pyright: ignore[reportOptionalMemberAccess]
    if isinstance(value, Expression | Word) or is_name(value):
        return value
    raise _refusal(value)


def _refusal(value: Value) -> Refusal:
    cause = f"this returns {described(value)}, and a result is a truth value, an integer or a word"
    if isinstance(value, Real | float):
        return Refusal(cause, "Compare it with its bound: derive `lambda x: score(x) <= 0.6`.")
    if isinstance(value, Opaque):
        return Refusal(cause, "If no message means no fault, derive `lambda x: not check(x)`.")
    if type_of(value):
        return Refusal(cause, "If it lists faults, derive `lambda x: not faults(x)`, or its len().")
    return Refusal(cause, "Return True or False.")


def ending(tree: Tree, declared: type | None, has_raised: bool) -> Ending:
    answers = [value for value in leaves(tree) if value is not RAISED]
    returns = folded(grafted(tree, lambda v: a.Truth(int(v is not RAISED))), lambda value: value)
    if not answers and not has_raised:
        raise Refusal(
            "this function raises an error on every input, if they are integers",
            "Annotate the sequence with what it holds, or list its names with values=.",
        )
    if all(value is None or value is PASSED for value in answers):
        if not has_raised:
            raise Refusal(
                "this function returns no verdict, and raises no error of its own",
                "Return True or False, or raise to reject.",
            )
        return Ending(returns)
    if any(isinstance(value, Word) or is_name(value) for value in answers):
        return _as_a_word(tree, answers, returns)
    tree = grafted(tree, lambda value: value if isinstance(value, Expression) else None)
    sorts = {a.is_boolean(value) for value in leaves(tree) if value is not None}
    if PASSED in answers or (len(sorts) > 1 and declared is not int):
        raise Refusal(
            "this function returns a truth value on some paths and something else on others",
            "Say which you mean with `-> bool` or `-> int`. To reject an input, raise.",
        )
    if None in answers and set(answers) == {None, a.FALSE}:
        raise Refusal("this function returns False or nothing", "End it with `return True`.")
    if False not in sorts and declared is not int:
        return Ending(folded(grafted(tree, lambda value: value or a.FALSE), lambda value: value))
    accept = folded(grafted(tree, lambda v: a.Truth(int(v is not None))), lambda value: value)
    return Ending(accept, where_set(tree) if sorts else a.ZERO)


def _as_a_word(tree: Tree, answers: list[Value], returns: Expression) -> Ending:
    """True, False and None may stand among the words."""

    def as_word(value: Value) -> Word:
        if a.is_boolean(value):
            return Word(a.counted(value), ("False", "True"))
        if isinstance(value, Expression | Opaque):
            raise Refusal(
                f"this function returns a word on some paths and {described(value)} on others",
                "Return words everywhere, or say `-> bool`.",
            )
        return words.as_word("None" if value is None else value)

    def possible(word: Word) -> tuple[Any, ...]:
        known = a.literal(word.index)
        return word.options if known is None else (word.options[known],)

    names = tuple(dict.fromkeys(name for value in answers for name in possible(as_word(value))))
    if len({type(name) for name in names}) == 1 and isinstance(names[0], enum.Enum):
        names = tuple(type(names[0]))

    def number(value: Value) -> Expression | None:
        found = None if value is RAISED else words.numbered(as_word(value), names)
        return e.Number(found.value, OUTCOME) if isinstance(found, e.Number) else found

    return Ending(returns, where_set(grafted(tree, number)), names)
