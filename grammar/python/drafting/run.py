"""One attempt at a draft: follow the function, and put the machines of its loops in order."""

from __future__ import annotations

import ast
import re
from functools import partial

from ....automata import expressions as e
from ....automata.expressions import Expression
from ....automata.transform.substitute import fresh
from .. import algebra as a
from .. import operations as op
from .. import reading
from ..facts import Facts, Prover
from ..following.interpreter import Interpreter
from ..loops.closed import UNKNOWN_ORDER
from ..loops.machine import TURN, Machine, Step
from ..loops.running import Loops
from ..parameters import Parameter
from ..paths import Branch, Path, Tree, branch, folded, grafted, leaves
from ..values import Bag, Function, Jump, Refusal, Value, described
from .endings import Tallies, without_order
from .pruning import cut, distinct, needs, with_counters, without_keys
from .scans import Placement, names_read, names_written
from .writing import Draft


class Run:
    def __init__(
        self,
        function: Function,
        parameters: dict[str, Parameter],
        kinds: dict[str, str],
        requires: list[Expression],
        merging: bool,
    ) -> None:
        self.function, self.parameters, self.kinds = function, parameters, kinds
        self.sequences = [name for name, kind in self.kinds.items() if kind == "var[]"]
        self.enums = {
            name: one.enum
            for name, one in self.parameters.items()
            if one.enum and self.kinds[name].startswith("var")
        }
        sizes = {name: len(kind) for name, kind in self.enums.items() if reading.members(kind)}
        self.facts = Facts(Prover(sizes)).given(*requires)
        self.loops = Loops(Path(self.facts, merging), set(self.sequences))
        self.interpreter = Interpreter(self.loops, bool(self.enums))
        constants = {name for name, kind in self.kinds.items() if not kind.startswith("var")}
        self.placement = Placement(self.facts, self.sequences, constants)

    def _argument(self, name: str) -> Value:
        kind, path, value = self.kinds[name], self.loops.path, e.Name(name)
        if "[]" in kind:
            python_type = "tuple" if self.parameters[name].is_tuple else "list"
            return op.array_view(path, value, kind == "int[][]", python_type)
        return Bag(value) if kind == "set" else value

    def _answer(self) -> Value:
        """What the function returns on one path. None where it raises."""
        library, arguments = self.interpreter.library, {n: self._argument(n) for n in self.kinds}
        try:
            for name, kind in self.enums.items():
                if not reading.members(kind):  # no enum of a spec limits it to these values
                    values = library.lift(list(kind), name)
                    each = library.iterate if name in self.sequences else lambda v, body: body(v)
                    each(
                        arguments[name],
                        lambda v, among=values: self.loops.path.ensure(
                            library.compare("in", v, among)
                        ),
                    )
            value = self.interpreter.enter(self.function, arguments)
        except Jump:
            return None
        if self._declared() == "bool":
            return library.truth(value)
        if value is not None and not isinstance(value, Expression):
            raise Refusal(f"this returns {described(value)}", "Return a bool or an integer.")
        return value

    def _declared(self) -> str:
        annotation = getattr(self.function.node, "returns", None)
        return re.sub(r"['\"]| \| None", "", ast.unparse(annotation)) if annotation else ""

    def draft(self) -> tuple[Draft, int]:
        node, loops = self.function.node, self.loops
        tree = loops.path.explore(self._answer, self.facts, {})
        doc = "" if isinstance(node, ast.Lambda) else ast.get_docstring(node) or ""
        draft = Draft(
            getattr(node, "name", "checker"), doc, dict(self.kinds), loops.enums, loops.arrays
        )
        for name, kind in self.enums.items():
            if names := reading.members(kind):
                loops.enums[kind.__name__] = names
                draft.arguments[name] = self.kinds[name].replace("var", kind.__name__)
        machines, renamed = distinct(loops.machines)
        rename = partial(a.substituted, names=renamed)
        ending = self._ending(grafted(tree, lambda value: value and rename(value), rename))
        ending[0] = without_order(ending[0], self.facts)
        machines, ending = without_keys(machines, ending, loops.arrays)
        tallies = Tallies(loops)
        ending = [tallies.applied(value) for value in ending]
        machines = self._pruned(machines + tallies.machines, ending)
        self._place(draft, machines, ending)
        self._close(draft, *ending)
        return draft, self.placement.cost

    def _ending(self, tree: Tree) -> list[Expression]:
        """The condition to accept, and the result if there is one."""
        sorts = {a.is_boolean(value) for value in leaves(tree) if value is not None}
        if len(sorts) > 1 and self._declared() != "int":
            raise Refusal(
                "this function returns a truth value on some paths and an integer on others",
                "Say which you mean with `-> bool` or `-> int`. To reject an input, raise.",
            )
        if False not in sorts and self._declared() != "int":
            return [folded(grafted(tree, lambda value: value or a.FALSE), lambda value: value)]
        accept = folded(grafted(tree, lambda v: a.Truth(int(v is not None))), lambda value: value)
        return [accept, _where_returned(tree) or a.ZERO]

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
        live = {name for value in ending for name in e.free_names(value)}
        while True:
            kept = [less for machine in machines if (less := cut(machine, live))]
            if (wanted := live.union(*map(needs, kept))) == live:
                break
            live = wanted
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
        for level in sorted(stages):
            for scan, group in self.placement.scans(stages[level]):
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


def _where_returned(tree: Tree) -> Expression | None:
    if not isinstance(tree, Branch):
        return tree
    yes, no = _where_returned(tree.yes), _where_returned(tree.no)
    return a.choose(tree.condition, yes, no) if yes and no else yes or no
