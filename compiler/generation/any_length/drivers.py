"""The functions that drive the automaton: over values in a check, over variables to unroll it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ....automata import expressions as e
from ....automata.analysis.counters import sums
from ....automata.analysis.expressions import folded, is_total
from ....automata.analysis.labels import enum_of
from ....automata.analysis.shape import sequences_in_order
from ....automata.automaton import Reading, Scan
from ....automata.printing import show, show_scan
from ....automata.scans import SCANS
from ....runtime.core.domain import Domain
from ....runtime.core.partition import segments
from ..format import function, indented, quoted, tupled
from .automaton import under
from .expressions import ATOM, Writer, negated
from .spec import Spec, letter_expressions, names_read, step_expressions

_SCANS = {
    "items": "{items}",
    "pairs": "_pairs({items})",
    **dict.fromkeys(
        ["window", "circular", "padded", "backward"], "_{shape}({items}, {width}{step})"
    ),
}


def _reading(writer: Writer, reading: Reading, items: str | None = None) -> str:
    items = items or writer.sequence(reading.of)
    step = "" if reading.step == e.Number(1) else f", step={writer.value(reading.step)}"
    width = writer.value(reading.width)
    return _SCANS[reading.shape].format(shape=reading.shape, items=items, width=width, step=step)


def _loop(spec: Spec, scan: Scan) -> str:
    """`for a, b in ...`, binding just the names that a step reads."""
    writer, first = spec.writer(), scan.readings[0]
    used = names_read([*letter_expressions(scan), *step_expressions(scan)])

    def target(names: Sequence[str], unpacked: bool) -> str:
        texts = [spec.naming(name) if name in used else "_" for name in names]
        return tupled(texts) if unpacked and set(texts) != {"_"} else texts[0]

    targets = [target(r.names, SCANS[r.shape].width != 1 and not r.whole) for r in scan.readings]
    sources = [_reading(writer, reading) for reading in scan.readings]
    counted, strides = bool(used.intersection(scan.position)), SCANS[first.shape].strides
    if counted and (not strides or first.step != e.Number(1)):
        counted, length = False, f"len({writer.sequence(first.of)})"
        if SCANS[first.shape].descends:
            targets.insert(0, spec.naming(scan.position[0]))
            sources.insert(0, f"range({length})[::-1][:: {writer.value(first.step)}]")
        elif not strides:
            targets.insert(0, target([*scan.position, ""][:2], True))
            sources.insert(0, _reading(writer, first, f"range({length})"))
        else:
            targets.insert(0, spec.naming(scan.position[0]))
            sources.insert(0, f"range(0, {length}, {writer.value(first.step)})")
    names = tupled(targets) if len(targets) > 1 else targets[0]
    source = f"zip({', '.join(sources)}, strict=False)" if len(sources) > 1 else sources[0]
    if counted:
        names, source = f"({spec.naming(scan.position[0])}, {names})", f"enumerate({source})"
    bare = names[1:-1] if names.startswith("(") and not names.endswith(",)") else names
    return f"for {bare} in {source}"


def requirements(spec: Spec) -> list[str]:
    """The statements that refuse constants and lengths that do not suit the spec."""
    writer, lines = spec.writer(), []

    def refuse(requirement: e.Expression, message: str) -> None:
        requirement = folded(requirement)
        if is_total(requirement, writer.sorts):
            broken = writer.condition(negated(requirement))
        else:
            broken = f"not {writer.condition(requirement)[0]}", ATOM
        if broken[0] != "False":
            lines.extend(under(broken, [f"raise ArgumentError({quoted(message)})"]))

    for requirement in spec.automaton.requires:
        refuse(requirement, f"{spec.automaton.name} requires {show(requirement)}")
    for scan in spec.automaton.scans:
        sources, plain = [], len(scan.readings) == 1
        for reading in scan.readings:
            parts = (reading.of, reading.width, reading.step)
            sources.append(_reading(writer, reading))
            if not all(is_total(folded(part), writer.sorts) for part in parts):
                sources[-1] = f"_constant({quoted(show_scan(scan))}, lambda: {sources[-1]})"
                plain = False
            plain &= all(isinstance(part, e.Number) and part.value > 0 for part in parts[1:])
            if SCANS[reading.shape].windowed and not reading.whole:
                named = e.Compare(("==",), (reading.width, e.Number(len(reading.names))))
                refuse(named, f"the window needs {show(named)}")
        if not plain:
            lines.append(f"_in_step({quoted(show_scan(scan))}, {', '.join(sources)})")
    return lines


def _passed(spec: Spec, names: Iterable[str], varying: dict[str, bool]) -> list[str]:
    texts = []
    for name in names:
        text = spec.lengths.get(name) or spec.naming(name)
        if name in varying:
            text = f"_values({text})" if varying[name] else f"{text}.value"
        texts.append(text)
    return texts


def _step_operands(spec: Spec, scan: Scan, varying: dict[str, bool]) -> list[str]:
    operands = _passed(spec, spec.reads(step_expressions(scan), scan), varying)
    if scan.letters:
        read = _passed(spec, spec.reads(letter_expressions(scan), scan), varying)
        operands.insert(0, f"_letter{spec.suffix(scan)}({', '.join(read)})")
    return operands


def _start_call(spec: Spec) -> str:
    return f"_start({', '.join(_passed(spec, spec.reads(spec.firsts), {}))})"


def _finish_call(spec: Spec, varying: dict[str, bool]) -> str:
    run = spec.spread(spec.naming.own("run"))
    return f"_finish({', '.join([run, *_passed(spec, spec.reads(spec.ending), varying)])})"


def check_body(spec: Spec) -> list[str]:
    naming, automaton = spec.naming, spec.automaton
    run, runs, lines = naming.own("run"), naming.own("runs"), []
    for argument in automaton.arguments:
        if argument.enum:
            name, size = naming(argument.name), len(argument.enum.members)
            value = naming.own("value")
            several = f"not all(0 <= {value} < {size} for {value} in {name})"
            test = several if argument.kind == "var[]" else f"not 0 <= {name} < {size}"
            lines += [f"if {test}:", "    return False"]
    if automaton.nondeterministic:
        lines.append(f"{runs}: list[_Run] = list(_successors({_start_call(spec)}))")
    else:
        lines.append(f"{run} = {_start_call(spec)}")
    for scan in automaton.scans:
        operands = ", ".join([spec.spread(run), *_step_operands(spec, scan, {})])
        step = f"_step{spec.suffix(scan)}({operands})"
        if automaton.nondeterministic:
            body = [f"{runs} = _alive({step} for {run} in {runs})"]
        else:
            body = [f"if {run} is None:", "    return False", f"{run} = {step}"]
        lines += [f"{_loop(spec, scan)}:", *indented(body)]
    verdict = f"{_finish_call(spec, {})} == {tupled(list(map(naming, spec.results)))}"
    if automaton.nondeterministic:
        return [*lines, f"return any({verdict} for {run} in {runs})"]
    return [*lines, f"return {run} is not None and {verdict}"]


def _only_compares(node: e.Expression | None, pair: set[str]) -> bool:
    """Whether all that matters about the two names is which is greater."""
    if node is None or not e.free_names(node) & pair:
        return True
    if isinstance(node, e.Compare | e.Relate):
        operands = list(e.children(node))
        if all(isinstance(operand, e.Name) and operand.name in pair for operand in operands):
            return True
    return not isinstance(node, e.Name) and all(_only_compares(c, pair) for c in e.children(node))


def _simple_layers(spec: Spec) -> str | None:
    """The class for a single scan that reads nothing else that varies, if the spec has one."""
    if len(spec.sequences) != 1 or len(sequences_in_order(spec.automaton)) != 1:
        return None
    (scan,) = spec.automaton.scans
    (reading,) = scan.readings
    expressions = [*letter_expressions(scan), *step_expressions(scan)]
    read = names_read([*expressions, *spec.firsts, *spec.ending])
    tried_or_returned = set(spec.scalars) == {*spec.results, *spec.tried}
    if read.intersection([*spec.sequences, *scan.position]) or not tried_or_returned:
        return None
    if reading.shape == "items":
        return "_Chain"
    neighbours = reading.shape == "window" and len(reading.names) == 2
    compared = neighbours and all(_only_compares(x, set(scan.names)) for x in expressions)
    return "_Neighbours" if compared else None


def _cuts(spec: Spec, scan: Scan) -> list[int] | None:
    """Where the labels start and stop, if the transitions see nothing else of a value."""
    unlabelled = replace(scan, transitions=tuple(replace(t, on=None) for t in scan.transitions))
    seen = scan.letters or scan.names[0] in names_read(step_expressions(unlabelled))
    if seen or enum_of(spec.automaton, scan.readings[0]):
        return None
    labels = [t.on for t in scan.transitions if isinstance(t.on, Domain)]
    return [low for low, _, _ in segments(labels)][1:]


def _variables_read(
    spec: Spec, expressions: Sequence[e.Expression | None], scan: Scan | None = None
) -> str:
    """A list of the variables that the expressions may read."""
    varying, texts = spec.varying(scan), {}
    writer = spec.writer(scan)
    writer = Writer(spec.naming, writer.sorts, writer.bounds, spec.lengths)
    fixed = set(spec.reads(expressions, scan)) - set(varying)
    left_out = {*spec.results, *spec.tried}

    def visit(node: e.Expression) -> None:
        match node:
            case e.Index(e.Name(name), index) if name in spec.sequences:
                if e.free_names(index) <= fixed:
                    texts[f"*_element({spec.naming(name)}, lambda: {writer.value(index)})"] = None
                    return
            case e.Name(name) if name in varying and name not in left_out:
                texts["*" * varying[name] + spec.naming(name)] = None
        for child in e.children(node):
            visit(child)

    for name in scan.names if scan else ():
        if name in names_read(expressions):
            visit(e.Name(name))
    for expression in filter(None, expressions):
        visit(expression)
    return f"[{', '.join(texts)}]"


def _steps(spec: Spec, late_start: bool) -> list[str]:
    naming, lines = spec.naming, []
    steps = naming.own("steps")
    first = ""
    if late_start:
        symbol = tupled(["_start", *_passed(spec, spec.reads(spec.firsts), spec.varying())])
        first = f"_Step(lambda: {symbol}, {_variables_read(spec, spec.firsts)})"
    gathered = [f"{steps} = [{first}]"]
    for scan in spec.automaton.scans:
        expressions = [*letter_expressions(scan), *step_expressions(scan)]
        varying, name = spec.varying(scan), naming.own(f"step{spec.suffix(scan)}")
        scanned = [n for n in spec.reads(expressions, scan) if n in (*scan.names, *scan.position)]
        parameters = [
            f"{naming(n)}: {'Sequence[_Variable]' if varying[n] else '_Variable'}"
            if n in varying
            else spec.parameters([n], scan)[0]
            for n in scanned
        ]
        symbol = tupled([f"_step{spec.suffix(scan)}", *_step_operands(spec, scan, varying)])
        body = [f"return _Step(lambda: {symbol}, {_variables_read(spec, expressions, scan)})"]
        lines += [*function(name, parameters, "_Step", body), ""]
        gathered.append(
            f"{steps} += [{name}({', '.join(map(naming, scanned))}) {_loop(spec, scan)}]"
        )
    if not first and len(gathered) > 1:
        gathered[:2] = [gathered[1].replace(" += ", " = ", 1)]
    return [*lines, *gathered, f"{steps}.append(_Step(None, {_variables_read(spec, spec.ending)}))"]


def memory(spec: Spec) -> str:
    """The forms for sets of runs. Bits need a counter that only adds, and a start known at once."""
    if not spec.counters:
        return "_MEMORY = _Memory(lambda: _StateBits(STATES))"
    automaton, added = spec.automaton, sums(spec.automaton)
    places = [str(k) for k, name in enumerate(spec.counters, spec.has_state) if name in added]
    has_array = any(counter.array for counter in automaton.counters)
    if not places or has_array or names_read(spec.firsts) & spec.varying().keys():
        return "_MEMORY = _Memory(_RunSets)"
    operands = ", ".join([tupled(places), *["STATES"] * spec.has_state])
    return f"_MEMORY = _Memory(lambda: _Additive({operands}), _RunSets)"


def unroll_body(spec: Spec) -> list[str]:
    naming, own = spec.naming, spec.naming.own
    graph, ending, named, finish = own("graph"), own("ending"), own("variables"), own("finish")
    late_start = bool(names_read(spec.firsts) & spec.varying().keys())
    variables = [a.name for a in spec.automaton.arguments if a.is_variable]
    lines = [f"{named} = {{{', '.join(f'{quoted(v)}: {naming(v)}' for v in variables)}}}", ""]
    body = [f"return {_finish_call(spec, spec.varying())}"]
    lines += [*function(finish, [f"{own('run')}: _Run"], "tuple[int, ...] | None", body), ""]
    if layers := _simple_layers(spec):
        scan = spec.automaton.scans[0]
        symbol = ["_step", *_step_operands(spec, scan, {})]
        body = [f"return {', '.join(symbol) if symbol[1:] else tupled(symbol)}"]
        lines += [*function(own("read"), spec.parameters(scan.names, scan), "_Symbol", body), ""]
        operands = [naming(spec.sequences[0]), own("read"), ending]
        if scan.readings[0].shape == "items" and (cuts := _cuts(spec, scan)) is not None:
            lines.append(f"{own('cuts')} = {tupled(list(map(str, cuts)))}")
            operands.append(own("cuts"))
        made = f"{layers}({', '.join(operands)})"
    else:
        lines += _steps(spec, late_start)
        made = f"_Layers({named}, {own('steps')}, {ending})"
    late = [
        f"{role}=[{', '.join(map(naming, names))}]"
        for role, names in (("results", spec.results), ("tried", spec.tried))
        if names
    ]
    lines += [f"{ending} = _Ending({', '.join([finish, *late])})", f"{graph} = {made}"]
    start = "()" if late_start else _start_call(spec)
    enums = [f"{quoted(a.name)}: {spec.enum_constant(a)}" for a in spec.source.arguments if a.enum]
    arguments = f"_arguments({named}, {{{', '.join(enums)}}})"
    return [*lines, f"return {graph}, _MEMORY.explore({graph}, {start}), {arguments}"]
