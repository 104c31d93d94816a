"""Lists and strings that a loop builds by adding at the end. Such a list is never stored: each
reading of it follows the loop again, and takes each element as it is added."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from .. import operations as op
from ..effects import only_added_to
from ..library.containers import Collector
from ..paths import Past
from ..values import Body, Frame, Growing, Items, Jump, Lost, Stream, Value, type_of
from .frames import Frames

Loop = Callable[[Frame], None]


def _dropped(_item: Value) -> None:
    pass


class Building(Frames):
    def building(self, statements: Sequence[ast.AST], frame: Frame, loop: Loop) -> None:
        """Follow a loop, whose code is these statements."""
        path = self.path
        own = {
            name: path.store.get((frame.number, name)) for name in only_added_to(tuple(statements))
        }
        lists = {name: old for name, old in own.items() if type_of(old) in op.SEQUENCES}
        if not lists:
            return loop(frame)
        collectors = {name: Collector(self.loops) for name in lists}
        path.store.update({(frame.number, n): Growing(one.add) for n, one in collectors.items()})
        past, left = path.now(), None
        try:
            loop(frame)
        except Jump as jump:
            left = jump
        for name, old in lists.items():
            if left and (left.escape.word == "return" or left.escape.owner != frame.number):
                new = Lost(f"`{name}` is half built here", "Start it again, or count instead.")
            elif (items := collectors[name].items()) is None:
                again = partial(self._again, past, frame, name, loop)
                new = self.library.binary(
                    "+", old, Stream(type_of(old), partial(path.replay, past, again))
                )
            elif type_of(old) == "str":
                new = self.library.binary("+", old, self.library.joined("", Items("list", items)))
            else:
                new = self.library.binary("+", old, Items(type_of(old), items))
            path.store[frame.number, name] = new
        if left:
            raise left
        return None

    def _again(self, past: Past, frame: Frame, name: str, loop: Loop, body: Body) -> None:
        """Follow the loop in a copy of its frame, with the body taking what it adds to one list."""
        path = self.path
        copy = replace(frame, number=path.fresh(), consumer=_dropped)
        for (number, own), value in past.store.items():
            if number == frame.number:
                is_growing = isinstance(value, Growing)
                path.store[copy.number, own] = Growing(_dropped) if is_growing else value
        path.store[copy.number, name] = Growing(body)
        try:
            path.during(lambda: loop(copy), past=past._replace(moved={frame.number: copy.number}))
        except Jump as jump:
            if jump.escape.owner != copy.number:
                raise

    def added(self, target: ast.expr, frame: Frame, new: ast.expr, is_one: bool) -> bool:
        """Add to the target, if it is a list that a loop is building."""
        held = self.path.store.get((frame.number, getattr(target, "id", "")))
        if not isinstance(held, Growing):
            return False
        value = self.follow(new, frame)
        self._change(target, held, frame)
        if is_one:
            held.add(value)
        else:
            self.library.iterate(self.library.characters(value), held.add)
        return True
