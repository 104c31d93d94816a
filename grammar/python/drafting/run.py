"""One attempt at a draft: follow the function, and put the machines of its loops in order."""

from __future__ import annotations

import ast
from dataclasses import replace
from functools import partial

from ....automata import expressions as e
from ....automata.expressions import Expression
from ....automata.transform.substitute import fresh
from .. import algebra as a
from ..facts import Facts, Prover
from ..following.interpreter import Interpreter
from ..loops.closed import UNKNOWN_ORDER
from ..loops.machine import TURN, Machine, Step
from ..loops.running import Loops
from ..parameters import annotated
from ..paths import Path, branch, grafted, leaves
from ..signature import Signature
from ..values import Function, Jump, Refusal, Value, View, Word
from . import results
from .arguments import Arguments
from .endings import Tallies, without_order
from .joining import in_sequence, remembering
from .pruning import cut, distinct, needs, with_counters, without_keys
from .scans import Placement, names_read, names_written
from .turning import backward_scan, one_way
from .writing import Draft


class Run:
    def __init__(
        self,
        function: Function,
        signature: Signature,
        hints: set[str],
        requires: list[Expression],
        merging: bool,
    ) -> None:
        self.function, self.fixed, self.kinds = function, signature.fixed, signature.kinds()
        self.arguments = Arguments(signature.parameters(), self.kinds)
        self.sequences = self.arguments.sequences
        returned = annotated("return", function)
        self.declared = returned.holds if returned.kind == "int" else None
        self.declared = int if returned.int_enum else self.declared
        self.facts = Facts(Prover(self.arguments.sizes())).given(*requires)
        self.loops = Loops(Path(self.facts, merging, signature.doubts(hints)), set(self.sequences))
        self.interpreter = Interpreter(self.loops)
        self.arguments.introduce(self.interpreter.library, function)
        constants = {name for name, kind in self.kinds.items() if not kind.startswith("var")}
        self.placement = Placement(self.facts, self.sequences, constants)

    def _answer(self) -> Value:
        """What the function returns on one path."""
        library = self.interpreter.library
        try:
            arguments = self.arguments.values(library)
            fixed = {name: library.lift(thing, name) for name, thing in self.fixed.items()}
            meaning = partial(self._meaning, [arguments[name] for name in self.sequences])
            self.interpreter.outermost = self.function.node
            self.interpreter.on_return = meaning if self.declared is not bool else lambda _: None
            return meaning(self.interpreter.enter(self.function, arguments | fixed))
        except Jump:
            return results.RAISED

    def _meaning(self, sequences: list[Value], value: Value) -> Value:
        if self._is_empty(value):
            return a.FALSE  # as `x and ...` gives for an empty x
        if self.declared is not bool and any(value is one for one in sequences):
            return results.PASSED
        return results.answer(value, self.interpreter.library, self.declared)

    def _is_empty(self, value: Value) -> bool:
        sizes = [a.length(e.Name(name)) for name in self.sequences]
        if not isinstance(value, View) or value.count not in sizes:
            return False
        return self.loops.path.facts.prove(a.compare("==", value.count, a.ZERO))

    def draft(self) -> tuple[Draft, int]:
        node, loops = self.function.node, self.loops
        tree = loops.path.explore(self._answer, self.facts, {})
        doc = "" if isinstance(node, ast.Lambda) else ast.get_docstring(node) or ""
        draft = Draft(
            getattr(node, "name", "checker"), doc, dict(self.kinds), loops.enums, loops.arrays
        )
        self.arguments.declare(draft)
        machines, renamed = distinct(loops.machines)
        rename = partial(a.substituted, names=renamed)

        def leaf(value: Value) -> Value:
            if isinstance(value, Word):
                return replace(value, index=rename(value.index))
            return rename(value) if isinstance(value, Expression) else value

        raises = self.interpreter.has_raised
        accept, result, names = results.ending(grafted(tree, leaf, rename), self.declared, raises)
        ending = [without_order(accept, self.facts), *([result] if result else [])]
        machines, ending = without_keys(machines, ending, loops.arrays)
        tallies = Tallies(loops)
        ending = [tallies.applied(value) for value in ending]
        remembering(machines, ending, loops, self.placement)
        machines = self._pruned(machines + tallies.machines, ending)
        machines = in_sequence(machines, ending, loops.arrays, self.placement)
        self._place(draft, machines, ending)
        self._close(draft, *ending)
        if names:
            draft.names[results.OUTCOME] = names
            draft.typed[list(draft.arguments)[-1]] = results.OUTCOME
        return draft, self.placement.cost

    def _pruned(self, machines: list[Machine], ending: list[Expression]) -> list[Machine]:
        """The machines that matter, with only the counters that do. It simplifies the ending."""
        for machine in reversed(machines):
            running = self.facts.given(a.compare(">", machine.count, a.ZERO))
            escapes = {step.escape for step in leaves(machine.tree)} - {0}
            outcomes = {
                k: a.substituted(ending[0], {machine.stopped: e.Number(k)}) for k in escapes
            }
            fatal = {k for k, accept in outcomes.items() if running.prove(a.negate(accept))}
            machine.tree = grafted(
                machine.tree, lambda s, fatal=fatal: None if s.escape in fatal else s
            )
            never = {
                a.compare(sign, e.Name(machine.stopped), e.Number(k)): a.Truth(int(sign == "!="))
                for k in fatal
                for sign in ("==", "!=")
            }
            ending[:] = [a.replaced(value, never) for value in ending]
        ending[:] = [
            self.facts.simplify(ending[0]),
            *map(self.facts.given(ending[0]).simplify, ending[1:]),
        ]
        kept, live = _live(machines, ending)
        others = {one.stopped: [o for o in kept if o is not one] for one in kept}
        free = [
            one.stopped in others
            and not any(needs(o) & set(one.firsts) for o in others[one.stopped])
            for one in machines
        ]
        machines = one_way(machines, free, live, ending, set(self.sequences))
        kept, live = _live(machines, ending)
        if any(name.startswith(UNKNOWN_ORDER) for name in live):
            raise Refusal(
                "the answer depends on the order in which a set or a dict is gone through",
                "Go through range(...) or a list instead.",
            )
        return kept

    def _place(self, draft: Draft, machines: list[Machine], ending: list[Expression]) -> None:
        levels: dict[str, int] = {}
        stages: dict[int, list[Machine]] = {}
        for machine in machines:
            if not self.placement.is_constant(machine.count):
                self._bound(machine)
            level = 1 + max((levels.get(name, 0) for name in needs(machine)), default=0)
            levels |= dict.fromkeys(machine.firsts, level)
            stages.setdefault(level, []).append(machine)
        owners: list[set[str]] = []
        self.placement.cost += max(0, len(stages) - 1)
        for level in sorted(stages):
            back = backward_scan(self.placement, stages[level])
            for scan, group in (
                [(back, stages[level])] if back else self.placement.scans(stages[level])
            ):
                draft.scans.append(scan)
                owners.append({name for machine in group for name in machine.firsts})
        waiting = dict(item for machine in machines for item in machine.firsts.items())
        for name in list(waiting):
            begins = next(k for k, names in enumerate(owners) if name in names)
            if not _continues(draft, name, waiting, begins, ending):
                self._start(draft, name, waiting.pop(name), begins)

    def _bound(self, machine: Machine) -> None:
        """Give a fixed number of turns to a loop that a variable may cut short."""
        for name in self.sequences:
            size = a.length(e.Name(name))
            if self.facts.prove(a.compare("<=", machine.count, size)):
                machine.tree = branch(a.compare("<", TURN, machine.count), machine.tree, Step())
                machine.count = size
                return
        raise Refusal(
            "a loop's number of turns depends on a variable",
            "Loop over the whole sequence, and leave with `break`.",
        )

    def _start(self, draft: Draft, name: str, first: Expression, begins: int) -> None:
        """Declare a counter. If it starts from earlier ones, earlier scans keep it up to date."""
        if e.free_names(first) & draft.arrays:
            raise Refusal(
                "a later loop starts from what a set or a dict held after an earlier one",
                "Keep one running total in the first loop, or fill the two apart.",
            )

        def kept_up(step: Step | None) -> Step | None:
            if not step or not e.free_names(first) & set(dict(step.updates)):
                return step
            return Step((*step.updates, (name, a.substituted(first, dict(step.updates)))))

        for scan in draft.scans[:begins]:
            scan.tree = grafted(scan.tree, kept_up)
        draft.firsts[name] = self.facts.simplify(a.substituted(first, draft.firsts))

    def _close(self, draft: Draft, accept: Expression, result: Expression | None = None) -> None:
        tests = list(a.operands_of("and", accept))
        for scan in list(draft.scans):
            span = scan.readings[0].of
            if scan.tree is None and isinstance(span, e.Span):  # any turn past the end fails
                tests.insert(0, a.compare("<", span.high, span.low))
            if scan.tree == Step() or (scan.tree is None and isinstance(span, e.Span)):
                draft.scans.remove(scan)
        for test in list(tests):
            if equation := self._equation(test, draft):
                draft.returns.update([equation])
                tests.remove(test)
        # A counter may now serve two loops, and what held of it in the first may not hold.
        draft.accept = Facts(Prover({})).simplify(a.both(*tests))
        if result is not None:
            name = fresh("result", draft.arguments)
            draft.arguments[name], draft.returns[name] = "var", result

    def _equation(self, test: Expression, draft: Draft) -> tuple[str, Expression] | None:
        """The variable that the test computes, which a call may then leave out."""
        if isinstance(test, e.Compare) and test.ops == ("==",):
            for side, other in (test.operands, test.operands[::-1]):
                name = side.name if isinstance(side, e.Name) else ""
                free = name not in draft.returns and name not in e.free_names(other)
                if (
                    self.kinds.get(name) == "var"
                    and free
                    and not e.free_names(other) & set(draft.returns)
                ):
                    return name, other
        return None


def _live(machines: list[Machine], ending: list[Expression]) -> tuple[list[Machine], set[str]]:
    """The machines with only the counters that matter, and the names of those."""
    live = {name for value in ending for name in e.free_names(value)}
    while True:
        kept = [less for machine in machines if (less := cut(machine, live))]
        if (wanted := live.union(*map(needs, kept))) == live:
            return kept, live
        live = wanted


def _continues(
    draft: Draft, name: str, waiting: dict[str, Expression], begins: int, ending: list[Expression]
) -> bool:
    """Let an earlier counter serve as this one, if this starts from it and is its only reader."""
    first = waiting[name]
    others = [*ending, *(value for key, value in waiting.items() if key != name)]
    trees = [scan.tree for scan in draft.scans[begins:]]
    read = set().union(
        *map(names_read, trees), *map(names_written, trees), *map(e.free_names, others)
    )
    if not isinstance(first, e.Name) or first.name not in draft.firsts or first.name in read:
        return False
    del waiting[name]
    same = {name: e.Name(first.name)}
    for scan in draft.scans:
        scan.tree = with_counters(scan.tree, same)
    waiting.update({key: a.substituted(value, same) for key, value in waiting.items()})
    ending[:] = [a.substituted(value, same) for value in ending]
    return True
