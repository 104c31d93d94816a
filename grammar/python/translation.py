"""From a function to the text of its spec: the kinds of its parameters, the machines of its
loops, and what is left to decide once they have all run."""

from __future__ import annotations

import ast
import enum
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ...automata import expressions as e
from ...automata.expressions import Expression
from ...automata.transform.substitute import fresh
from ...base.errors import ArgumentError, SpecError
from ...base.wording import did_you_mean
from . import algebra as a
from . import operations as op
from . import reading
from .endings import Tallies, without_order
from .facts import Facts, Prover
from .interpreter import Interpreter
from .loops import TURN, UNKNOWN_ORDER, Loops, Machine, Step
from .paths import Branch, Path, Tree, branch, folded, grafted, leaves
from .scans import Placement, mapped, names_read, names_written
from .values import Bag, Function, Jump, Refusal, UsedAs, Value, described
from .writing import Draft, Writer, rules

_MOST_TRANSITIONS = 16  # past this, conditional expressions read better than more transitions
_SEQUENCES = {"list", "tuple", "sequence", "iterable", "collection", "mutablesequence"}


class Parameter(NamedTuple):
    """`kind` is that of a constant, and None until the annotation or a use tells it."""

    kind: str | None = None
    enum: type[enum.IntEnum] | None = None
    is_tuple: bool = False


def spec_of(function: Function, variables: Sequence[str] | None) -> str:
    try:
        return _Translation(function, variables).text()
    except Refusal as refusal:
        raise SpecError(refusal.cause, function.place(function.node), refusal.rewrite) from None
    except RecursionError:
        place = function.place(function.node)
        raise SpecError("this function nests too deeply", place, "Make it flatter.") from None


def _annotated(node: ast.expr | None, function: Function) -> Parameter:
    match node:
        case ast.Constant(str(text)):
            with suppress(SyntaxError):
                return _annotated(ast.parse(text, mode="eval").body, function)
        case ast.Subscript(base, ast.Tuple([inner, *_]) | inner):
            outer, element = _annotated(base, function), _annotated(inner, function)
            kind = "int[][]" if outer.kind == element.kind == "int[]" else outer.kind
            return outer._replace(kind=kind, enum=element.enum)
        case ast.Name(word) | ast.Attribute(_, word):
            found = function.names.get(word)
            if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
                found = getattr(function.names.get(node.value.id), word, None)
            return _named_kind(word, found)
    return Parameter()


def _named_kind(word: str, found: Any) -> Parameter:
    if isinstance(found, type) and issubclass(found, enum.IntEnum):
        return Parameter("int", found)
    if isinstance(found, reading.Unread) and word[0].isupper():
        raise reading.MustRun(word)
    if word.lower() in ("dict", "mapping", "str", "float", "callable"):
        raise Refusal(
            f"a parameter cannot be a {word}",
            "Pass integers, lists, lists of lists or sets, or make it a constant of the module.",
        )
    kinds = {"int": "int", "bool": "int", "set": "set", "frozenset": "set", "abstractset": "set"}
    kind = "int[]" if word.lower() in _SEQUENCES else kinds.get(word.lower())
    return Parameter(kind, None, word.lower() == "tuple")


class _Translation:
    def __init__(self, function: Function, variables: Sequence[str] | None) -> None:
        self.function, self.chosen = function, variables
        declared = reading.parameters_of(function.node)
        self.parameters = {one.arg: _annotated(one.annotation, function) for one in declared}
        self.fixed = {name for name, one in self.parameters.items() if one.kind in ("int", "set")}
        if function.node.args.vararg or function.node.args.kwarg:
            raise Refusal("a constraint has no * or ** parameters", "Name each parameter.")
        for name in variables or ():
            if name not in self.parameters:
                hint = (
                    did_you_mean(name, self.parameters) or f"It has {', '.join(self.parameters)}."
                )
                raise ArgumentError(f"the function has no parameter {name!r}. {hint}")

    def text(self) -> str:
        while True:
            try:
                return Writer(self._best()).text()
            except UsedAs as use:
                self._learn(use.parameter, use.kind)

    def _learn(self, name: str, kind: str) -> None:
        order = [None, "set", "int[]", "int[][]"]
        known = self.parameters.get(name)
        if not known or name in self.fixed or order.index(kind) <= order.index(known.kind):
            raise Refusal(
                f"`{name.partition('@')[0]}` is used as a sequence, but it is not one",
                "Annotate a sequence as list[int], and a table as list[list[int]].",
            )
        self.parameters[name] = known._replace(kind=kind)

    def kinds(self) -> dict[str, str]:
        kinds = {name: one.kind or "int" for name, one in self.parameters.items()}
        lists = [name for name, kind in kinds.items() if kind == "int[]"]
        lists += [name for name, kind in kinds.items() if kind == "set" and name not in self.fixed]
        for name in lists[:1] if self.chosen is None else self.chosen:
            if kinds[name] == "int[][]" or (kinds[name] == "set" and name in self.fixed):
                raise Refusal(f"`{name}` cannot be a variable", "Use an integer or a flat list.")
            kinds[name] = "var" if kinds[name] in ("int", "var") else "var[]"
        return kinds

    def _best(self) -> Draft:
        """The draft, under the fewest requirements that let windows do the reading."""
        requires: list[Expression] = []
        draft, cost = self._attempt(requires)
        for options in self._requirements():
            for option in options if cost else ():
                other, lower = self._attempt([*requires, option])
                if lower < cost:
                    draft, cost, better = other, lower, option
                    requires = [*(r for r in requires if r not in options), better]
                if not cost:
                    break
        if isinstance(draft, Exception):
            raise draft
        if self.chosen is None and not any(k.startswith("var") for k in self.kinds().values()):
            raise Refusal("no parameter is a sequence", "Name the variables with variables=.")
        draft.requires = requires
        return draft

    def _requirements(self) -> Iterator[list[Expression]]:
        kinds = self.kinds()
        lengths = [a.length(e.Name(name)) for name, kind in kinds.items() if kind == "var[]"]
        yield from ([a.compare("==", lengths[0], other)] for other in lengths[1:])
        for name in (name for name, kind in kinds.items() if kind == "int"):
            yield [a.compare(">=", e.Name(name), least) for least in (a.ZERO, a.ONE)]

    def _attempt(self, requires: list[Expression]) -> tuple[Any, float]:
        found: tuple[Any, float] | None = None
        for merging in (False, True):
            try:
                draft, cost = _Run(self, requires, merging).draft()
            except (SpecError, Refusal) as error:
                found = found or (error, float("inf"))
                continue
            found = draft, cost
            if all(len(rules(scan.tree)) <= _MOST_TRANSITIONS for scan in draft.scans):
                break
        assert found is not None
        return found


class _Run:
    def __init__(
        self, translation: _Translation, requires: list[Expression], merging: bool
    ) -> None:
        self.function, self.parameters = translation.function, translation.parameters
        self.kinds = translation.kinds()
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
        machines, renamed = _distinct(loops.machines)
        rename = partial(a.substituted, names=renamed)
        ending = self._ending(grafted(tree, lambda value: value and rename(value), rename))
        ending[0] = without_order(ending[0], self.facts)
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
            kept = [cut for machine in machines if (cut := _cut(machine, live))]
            if (wanted := live.union(*map(_needs, kept))) == live:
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
            level = 1 + max((levels.get(name, 0) for name in _needs(machine)), default=0)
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
        scan.tree = _renamed(scan.tree, same)
    waiting.update({key: a.substituted(value, same) for key, value in waiting.items()})
    ending[:] = [a.substituted(value, same) for value in ending]
    return True


def _where_returned(tree: Tree) -> Expression | None:
    if not isinstance(tree, Branch):
        return tree
    yes, no = _where_returned(tree.yes), _where_returned(tree.no)
    return a.choose(tree.condition, yes, no) if yes and no else yes or no


def _renamed(tree: Tree, names: dict[str, Any]) -> Tree:
    def step(leaf: Step | None) -> Step | None:
        updates = leaf and tuple((names[k].name if k in names else k, v) for k, v in leaf.updates)
        return leaf and leaf._replace(updates=updates or ())

    return grafted(mapped(tree, lambda value: a.substituted(value, names)), step)


def _with_names(machine: Machine, names: dict[str, Any]) -> Machine:
    return replace(
        machine,
        count=a.substituted(machine.count, names),
        step=a.substituted(machine.step, names),
        tree=_renamed(machine.tree, names),
        firsts={k: a.substituted(first, names) for k, first in machine.firsts.items()},
    )


def _distinct(machines: list[Machine]) -> tuple[list[Machine], dict[str, Any]]:
    """A loop is met again on each path that reaches it. Those that do the same are one."""
    found: dict[Any, Machine] = {}
    renamed: dict[str, Any] = {}
    for machine in machines:
        machine = _with_names(machine, renamed)
        plain = _with_names(machine, {k: e.Name(f"@{n}") for n, k in enumerate(machine.firsts)})
        first = found.setdefault(
            (plain.count, plain.step, plain.tree, *plain.firsts.values()), machine
        )
        if first is not machine:
            renamed |= zip(machine.firsts, map(e.Name, first.firsts), strict=True)
    return list(found.values()), renamed


def _cut(machine: Machine, live: set[str]) -> Machine | None:
    """The machine with only the live counters, and with `stopped` among them if it needs that."""

    def bare(step: Step | None) -> Step | None:
        if step is None:
            return None
        updates = tuple(
            item for item in step.updates if item[0] in live and item[1] != e.ListOf(())
        )
        return Step(updates + ((machine.stopped, e.Number(step.escape)),) * bool(step.escape))

    tree = grafted(machine.tree, bare)
    if None not in leaves(tree) and not live & set(machine.firsts):
        return None
    firsts = {name: first for name, first in machine.firsts.items() if name in live}
    if machine.stopped in names_written(tree):
        tree = branch(a.truthy(e.Name(machine.stopped)), Step(), tree)
    return replace(machine, tree=tree, firsts=firsts)


def _needs(machine: Machine) -> set[str]:
    values = [machine.count, machine.step, *machine.firsts.values()]
    return names_read(machine.tree).union(*map(e.free_names, values))
