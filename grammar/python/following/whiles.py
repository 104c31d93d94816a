"""`while` loops. Those that move along a sequence become one loop over its positions.

At the head of a loop whose cursor has passed the present position, the walk pauses. It notes which
loop that is, and how many positions it must wait. The turn that reaches the cursor resumes there.
What is left after the last position is written out.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from functools import partial

from ....automata import expressions as e
from ....automata.expressions import Expression
from .. import algebra as a
from .. import operations as op
from ..loops.running import Loops
from ..values import RAISE, Choice, Escape, Frame, Items, Jump, Refusal, Value, View, type_of
from .building import Building
from .cursors import Walk, walk_from

_MOST_OPEN_TURNS = 4  # that are written out, of those that may or may not be made
_MOST_TURNS = 200
Head = Callable[[ast.While], None]


def _may_be_an_index(held: Value) -> bool:
    return held is NotImplemented or isinstance(held, Expression | Choice)


class Whiles(Building):
    def __init__(self, loops: Loops) -> None:
        super().__init__(loops)
        self._heads: dict[tuple[int, ast.While], Head] = {}  # for the loops of walks, by frame

    def block(self, statements: Sequence[ast.stmt], frame: Frame) -> None:
        done = 0
        while done < len(statements):
            first, walk = statements[done], None
            if isinstance(first, ast.While | ast.If):
                walk = walk_from(statements[done:], partial(self._rank, frame))
            if walk and not any((frame.number, loop) in self._heads for loop in walk.cursors):
                loop = partial(self._walk, walk)
                self.at(first, frame, partial(self.building, walk.statements, frame, loop))
                done += len(walk.statements)
            else:
                self.follow(first, frame)
                done += 1

    def _rank(self, frame: Frame, name: str) -> int:
        held = self._held(name, frame)
        if not isinstance(held, View):
            return 1 if isinstance(held, e.Name) else 3
        return 2 * (not e.free_names(held.count) & self.loops.sequences)

    def _While(
        self, node: ast.While, frame: Frame, resume: Callable[[], None] | None = None
    ) -> None:
        """`resume` takes the place of the first test and the first turn."""
        head = self._heads.get((frame.number, node), lambda _: None)
        path, open_turns, before = self.path, 0, {}
        for _ in range(_MOST_TURNS):
            if resume is None:
                head(node)
                if before and before.items() <= path.store.items():
                    raise Jump(RAISE)  # nothing has changed, so Python never returns
                facts, before = path.facts, dict(path.store)
                if not path.decide(self.test(node.test, frame)):
                    return self.block(node.orelse, frame)
                if (open_turns := open_turns + (path.facts is not facts)) > _MOST_OPEN_TURNS:
                    break
            if not self.turn(resume or partial(self.block, node.body, frame), frame):
                return None
            resume = None
        raise Refusal(
            "this `while` loop is not certain to move an index along a sequence and then stop",
            "Write `while i < len(x) and ...`, and add to i on every path through the loop. A loop "
            "that goes back, or rewrites the sequence, needs more memory than an automaton has.",
        )

    def turn(self, body: Callable[[], None], frame: Frame) -> bool:
        """One turn of a loop, and whether the loop goes on."""
        try:
            body()
        except Jump as jump:
            if jump.escape not in (Escape("continue", frame.number), Escape("break", frame.number)):
                raise
            return jump.escape.word == "continue"
        return True

    def _resume(self, statements: Sequence[ast.stmt], loop: ast.While, frame: Frame) -> None:
        """Follow the statements from the head of a loop somewhere inside them."""
        k, inside = next((k, one) for k, one in enumerate(statements) if loop in ast.walk(one))
        if inside is loop:
            self.follow(loop, frame)
        elif isinstance(inside, ast.If):
            is_then = any(loop in ast.walk(one) for one in inside.body)
            self._resume(inside.body if is_then else inside.orelse, loop, frame)
        elif isinstance(inside, ast.While):
            resume = partial(self._resume, inside.body, loop, frame)
            self.at(inside, frame, partial(self._While, inside, frame, resume))
        self.block(statements[k + 1 :], frame)

    def _walk(self, walk: Walk, frame: Frame) -> None:
        walker = _Walker(self, walk, frame)
        if not walker.pauses(walker.first_head, partial(self.block, walk.statements, frame)):
            return
        try:
            self.loops.run(View("range", walker.count, walker.position), walker.turn)
        except Jump as jump:
            if jump.escape != Escape("end", walker.number):
                raise
        else:
            walker.finish()


class _Walker:
    def __init__(self, interpreter: Whiles, walk: Walk, frame: Frame) -> None:
        self.interpreter, self.path, self.walk, self.frame = (
            interpreter,
            interpreter.path,
            walk,
            frame,
        )
        self.number = self.path.fresh()
        self.loops = {f"line_{loop.lineno}": loop for loop in walk.cursors}
        self.direction = next(iter(walk.cursors.values())).direction
        self.origin: Expression = a.ZERO
        self.count: Expression = a.ZERO

    def position(self, turn: Expression) -> Expression:
        return a.add(self.origin, a.arithmetic("*", e.Number(self.direction), turn))

    def pauses(self, head: Head, action: Callable[[], None]) -> bool:
        """Follow some code with this at the heads of the loops, until it pauses or ends."""
        heads = self.interpreter._heads
        keys = [(self.frame.number, loop) for loop in self.walk.cursors]
        heads.update(dict.fromkeys(keys, head))
        try:
            action()
        except Jump as jump:
            if jump.escape != Escape("pause", self.number):
                raise
            return True
        finally:
            for key in keys:
                del heads[key]
        return False

    def _sum(self, loop: ast.While, without: str = "") -> Expression:
        total: Expression = e.Number(self.walk.lead)
        for name, weight in sorted(self.walk.cursors[loop].terms):
            if name != without:
                value = op.integer(
                    self.interpreter.follow(ast.copy_location(ast.Name(name), loop), self.frame)
                )
                total = a.add(total, a.arithmetic("*", e.Number(weight), value))
        return total

    def _pause(self, loop: ast.While, wait: Expression) -> None:
        store = self.path.store
        store[self.number, "loop"], store[self.number, "wait"] = f"line_{loop.lineno}", wait
        store[self.frame.number, self.walk.cursors[loop].name] = a.UNUSED
        raise Jump(Escape("pause", self.number))

    def first_head(self, loop: ast.While) -> None:
        cursor = self.walk.cursors[loop]
        names = (self.interpreter._held(name, self.frame) for name, _ in cursor.terms)
        if cursor.name not in self.frame.locals or not all(map(_may_be_an_index, names)):
            return
        self.origin = self._sum(loop)
        end = a.ZERO if self.direction < 0 and cursor.sequence else self._end(loop)
        if end is not None:
            ahead = a.subtract(end, self.origin)
            self.count = ahead if self.direction > 0 else a.subtract(a.ONE, ahead)
            self._pause(loop, a.ZERO)

    def _end(self, loop: ast.While) -> Expression | None:
        cursor, interpreter = self.walk.cursors[loop], self.interpreter
        named = cursor.sequence and ast.copy_location(ast.Name(cursor.sequence), loop)
        try:
            value = interpreter.follow(named or cursor.bound, self.frame)
        except Jump:
            return None
        if not named:
            return a.add(value, self.walk.lead) if isinstance(value, Expression) else None
        is_indexed = isinstance(value, View | Items | Expression) or type_of(value) in op.SEQUENCES
        return interpreter.library.length(value) if is_indexed else None

    def _later_head(self, position: Expression, loop: ast.While) -> None:
        ahead = a.subtract(self._sum(loop), position)
        ahead = a.arithmetic("*", e.Number(self.direction), ahead)
        if self.path.decide(a.compare(">", ahead, a.ZERO)):
            self._pause(loop, a.add(ahead, -1))

    def _go_on(self, position: Expression) -> None:
        loop = self.loops[self.interpreter._resolved(self.path.store[self.number, "loop"])]
        name = self.walk.cursors[loop].name
        self.path.store[self.frame.number, name] = a.subtract(position, self._sum(loop, name))
        self.interpreter._resume(self.walk.statements, loop, self.frame)

    def turn(self, position: Expression) -> None:
        wait = self.path.store[self.number, "wait"]
        if self.path.decide(a.compare(">", wait, a.ZERO)):
            self.path.store[self.number, "wait"] = a.add(wait, -1)
        elif not self.pauses(partial(self._later_head, position), partial(self._go_on, position)):
            raise Jump(Escape("end", self.number))

    def finish(self) -> None:
        """The cursor is past the last position. How far is decided, to make it a constant."""
        path, wait = self.path, self.path.store[self.number, "wait"]
        made = self.count if path.decide(a.compare(">", self.count, a.ZERO)) else a.ZERO
        near = (e.Number(k) for k in range(abs(self.walk.lead) + 1))
        wait = next((k for k in near if path.decide(a.compare("<=", wait, k))), wait)
        self.pauses(lambda _: None, partial(self._go_on, self.position(a.add(made, wait))))
