"""Following every path through a piece of code, to get a tree of its decisions.

The code runs as plain Python and asks `decide` at each test. It is run again for every path, with
the earlier answers replayed, so it must depend on nothing but them and the store.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeVar

from ...automata import expressions as e
from ...automata.expressions import Expression
from . import algebra as a
from .facts import Facts
from .values import Body, Doubts, Items, Jump, Refusal, Unbound, Value, Word, raising

Key = tuple[int, str]  # a frame's number and a name
Tree = Any  # a Branch, or a leaf
T = TypeVar("T")
MOST_PATHS = 400
_MOST_UNMERGED = (
    40  # through a turn: with more, conditional expressions are shorter and sooner found
)


@dataclass(frozen=True)
class Branch:
    condition: Expression
    yes: Tree
    no: Tree


def branch(condition: Expression, yes: Tree, no: Tree) -> Tree:
    if isinstance(condition, e.Number):
        return yes if condition.value else no
    if yes == no:
        return yes
    for test, inner, other in ((condition, yes, no), (a.negate(condition), no, yes)):
        if isinstance(inner, Branch) and inner.no == other:
            return Branch(a.both(test, inner.condition), inner.yes, other)
        if isinstance(inner, Branch) and inner.yes == other:
            return Branch(a.both(test, a.negate(inner.condition)), inner.no, other)
    return Branch(condition, yes, no)


def leaves(tree: Tree) -> Iterator[Any]:
    if isinstance(tree, Branch):
        yield from leaves(tree.yes)
        yield from leaves(tree.no)
    else:
        yield tree


def conditions(tree: Tree) -> Iterator[Expression]:
    if isinstance(tree, Branch):
        yield tree.condition
        yield from conditions(tree.yes)
        yield from conditions(tree.no)


def grafted(
    tree: Tree, leaf: Callable[[Any], Tree], test: Callable[[Expression], Expression] | None = None
) -> Tree:
    """The tree with each leaf changed, and each condition."""
    if not isinstance(tree, Branch):
        return leaf(tree)
    condition = test(tree.condition) if test else tree.condition
    return branch(condition, grafted(tree.yes, leaf, test), grafted(tree.no, leaf, test))


def folded(tree: Tree, leaf: Callable[[Any], Expression]) -> Expression:
    """The tree as one expression."""
    if not isinstance(tree, Branch):
        return leaf(tree)
    return a.choose(tree.condition, folded(tree.yes, leaf), folded(tree.no, leaf))


def where_set(tree: Tree, change: Callable[[Any], Expression] = lambda leaf: leaf) -> Expression:
    """An expression for the tree's leaves that are not None, each changed."""
    if not isinstance(tree, Branch):
        return change(tree)
    sides = [where_set(side, change) for side in (tree.yes, tree.no) if any(leaves(side))]
    return a.choose(tree.condition, *sides) if len(sides) == 2 else sides[0]


class MustFork(Exception):
    """The two sides of a test cannot be followed as one."""


class Past(NamedTuple):
    """The variables as they were when a list was made, for computing its elements again.

    `moved` has the frames that go on from there under a new number.
    """

    store: dict[Key, Value]
    serial: int
    outer: Past | None
    moved: Mapping[int, int]


class Path:
    """The state of the path being followed.

    A loop's counters run whether or not Python would reach the loop. So outside loops every value
    must be defined on all inputs, and not only on those of the path: see `guarded`.
    """

    def __init__(self, base: Facts, merging: bool, doubts: Doubts | None = None) -> None:
        self.base = self.facts = base
        self.merging = merging  # whether branches become conditional expressions where they can
        self.store: dict[Key, Value] = {}
        self.serial = 0
        self.depth = 0  # of loops that are not written out
        self.doubts = doubts or Doubts()
        self.past: Past | None = None
        self.catching = False  # whether a `try` waits for what is raised
        self.takes_any_order: str | None = None  # see `Containers.iterate`
        self.trying = 0  # how many tests have both their sides followed at once
        self._script: list[bool] = []
        self._taken: list[tuple[Expression, bool]] = []
        self._memo: dict[Any, Any] = {}

    def fresh(self) -> int:
        self.serial += 1
        return self.serial

    def decide(self, condition: Expression) -> bool:
        if (verdict := self.facts.verdict(condition)) is not None:
            return verdict
        if self.trying:
            raise MustFork
        count = len(self._taken)
        answer = self._script[count] if count < len(self._script) else True
        self._taken.append((condition, answer))
        self.facts = self.facts.given(condition if answer else a.negate(condition))
        return answer

    def ensure(self, condition: Expression, error: type[BaseException]) -> None:
        """Python raises unless the condition holds."""
        if not self.decide(condition):
            raise raising(error)

    def during(self, action: Callable[[], T], **settings: Any) -> T:
        """What the action gives while these attributes have other values."""
        saved = {name: getattr(self, name) for name in settings}
        vars(self).update(settings)
        try:
            return action()
        finally:
            vars(self).update(saved)

    def now(self) -> Past:
        return Past(dict(self.store), self.serial, self.past, {})

    def replay(self, past: Past, push: Callable[[Body], None], body: Body) -> None:
        """Push values that are computed in the past into a body that stays in the present."""
        present = self.past
        self.during(
            lambda: push(lambda item: self.during(lambda: body(item), past=present)), past=past
        )

    def home(self, number: int) -> tuple[dict[Key, Value], int]:
        """The store that has a frame's variables, and the frame's number there."""
        store, past = self.store, self.past
        while past and number <= past.serial:
            if number in past.moved:
                return store, past.moved[number]
            store, past = past.store, past.outer
        return store, number

    def guarded(self, condition: Expression, value: Expression) -> Expression:
        """A value that is defined only under a condition, which holds on this path."""
        if self.depth or self.base.prove(condition):
            return value
        return e.Conditional(condition, value, a.ZERO)

    def simplify(self, value: Expression) -> Expression:
        return (self.facts if self.depth else self.base).simplify(value)

    def once(self, compute: Callable[[], T]) -> T:
        """What is computed at this point of this path, without doing so at each replay."""
        if self.trying:
            raise MustFork
        key = (self.fresh(), *(answer for _, answer in self._taken))
        if key not in self._memo:
            self._memo[key] = compute()
        return self._memo[key]

    def explore(
        self,
        action: Callable[[], Any],
        facts: Facts,
        store: dict[Key, Value],
        is_turn: bool = False,
    ) -> Tree:
        """The tree of what the action gives on each path. This path is left as it was."""
        most = _MOST_UNMERGED if is_turn and not self.merging else MOST_PATHS
        saved, memo, paths = dict(vars(self)), {}, iter(range(most))

        def grow(script: list[bool]) -> Tree:
            if next(paths, None) is None:
                raise Refusal(
                    f"there are more than {MOST_PATHS} ways through this code",
                    "Derive each rule from a function of its own, and join the calls with &.",
                )
            vars(self).update(saved, facts=facts, store=dict(store), _memo=memo)
            self._script, self._taken = script, []
            tree = action()
            taken = self._taken
            for k in reversed(range(len(script), len(taken))):
                other = grow([*(answer for _, answer in taken[:k]), False])
                tree = Branch(taken[k][0], tree, other)
            return tree

        try:
            return grow([])
        finally:
            vars(self).update(saved)

    def either(
        self,
        condition: Expression,
        then: Callable[[], Value],
        otherwise: Callable[[], Value],
        merge: bool = False,
    ) -> Value:
        """Follow one side of a test, or both at once where they make a plain value, such as a
        maximum. With `merge`, any conditional expression will do."""
        if self.facts.verdict(condition) is None:
            saved = dict(vars(self))
            merge = merge or self.merging or not self.depth
            try:
                sides = [self._try(condition, then), self._try(a.negate(condition), otherwise)]
                (one, first), (other, second) = sides
                value = _merged(condition, one, other, merge)
                self.store = {
                    key: _merged(condition, first.get(key), second.get(key), merge)
                    if key[0] <= saved["serial"]
                    else first.get(key, second.get(key))
                    for key in first | second
                }
                return value
            except (MustFork, Jump):
                vars(self).update(saved)
        return then() if self.decide(condition) else otherwise()

    def _try(self, condition: Expression, side: Callable[[], Value]) -> tuple[Value, Any]:
        facts, store, trying = self.facts, self.store, self.trying
        self.facts, self.store, self.trying = facts.given(condition), dict(store), trying + 1
        value, after = side(), self.store
        self.facts, self.store, self.trying = facts, store, trying
        return value, after

    def declare(self, number: int, names: frozenset[str]) -> None:
        self.store.update({(number, name): Unbound() for name in sorted(names)})


def _merged(condition: Expression, one: Value, other: Value, always: bool) -> Value:
    if one is other or one == other:
        return one
    if isinstance(one, Expression) and isinstance(other, Expression):
        value = a.choose(condition, one, other)
        is_extreme = isinstance(value, e.Apply) and value.function in ("min", "max")
        if (always or is_extreme) and a.is_boolean(one) == a.is_boolean(other):
            return value
    if isinstance(one, Word) and isinstance(other, Word) and one.options == other.options:
        return replace(one, index=_merged(condition, one.index, other.index, always))
    if isinstance(one, Items) and isinstance(other, Items):
        alike = replace(one, items=other.items) == other and len(one.items) == len(other.items)
        if alike:
            pairs = zip(one.items, other.items, strict=True)
            return replace(one, items=tuple(_merged(condition, p, q, always) for p, q in pairs))
    raise MustFork
