"""The automaton as Python functions: how it starts, reads a letter, takes a step and ends."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ....automata import expressions as e
from ....automata.analysis.counters import new_value
from ....automata.analysis.expressions import folded, is_total
from ....automata.analysis.labels import label_test
from ....automata.automaton import Scan, Transition, Update
from ....runtime.core.domain import Domain
from ..format import function, indented, quoted, tupled
from .expressions import ATOM, COMPARE, Text, Writer, joined
from .spec import Spec, letter_expressions, step_expressions

# Past this many states, a look-up finds a state's transitions faster than a row of tests.
_FEW_STATES = 32
_ALWAYS: Text = ("", ATOM)


def under(test: Text, body: Sequence[str]) -> list[str]:
    return [f"if {test[0]}:", *indented(body)] if test[0] else list(body)


def automaton_functions(spec: Spec) -> list[list[str]]:
    blocks = [_start(spec)]
    for scan in spec.automaton.scans:
        if scan.letters:
            blocks.append(_letter(spec, scan))
        blocks += _Stepper(spec, scan).functions()
    return [*blocks, _finish(spec)]


def _among(name: str, options: Sequence[str]) -> Text:
    texts = list(dict.fromkeys(map(quoted, options)))
    if not texts:
        return "False", ATOM
    test = f"== {texts[0]}" if len(texts) == 1 else f"in {{{', '.join(texts)}}}"
    return f"{name} {test}", COMPARE


def _run(spec: Spec, state: str, counters: Sequence[str]) -> str:
    parts = [quoted(state)] * spec.has_state + list(counters)
    return tupled(parts) if len(parts) == 1 and counters else ", ".join(parts)


def _or_none(body: list[str], total: bool) -> list[str]:
    return body if total else ["try:", *indented(body), "except _UNDEFINED:", "    return None"]


def _start(spec: Spec) -> list[str]:
    writer, counters = spec.writer(), spec.automaton.counters
    firsts = [
        f"_Cells({writer.value(c.first)})" if c.array else writer.value(c.first) for c in counters
    ]
    total = all(is_total(folded(counter.first), writer.sorts) for counter in counters)
    body = _or_none([f"return {_run(spec, spec.automaton.start, firsts)}"], total)
    return function("_start", spec.parameters(spec.reads(spec.firsts)), "_Run | None", body)


def _letter(spec: Spec, scan: Scan) -> list[str]:
    body = []
    for letter in scan.letters:
        test = spec.writer(scan).condition(letter.condition)
        body += under(test, [f"return {quoted(letter.name)}"])
        if not test[0]:
            break
    else:
        body.append("return None")
    parameters = spec.parameters(spec.reads(letter_expressions(scan), scan), scan)
    return function(f"_letter{spec.suffix(scan)}", parameters, "str | None", body)


class _Stepper:
    """A deterministic step returns the next run or None; any other yields each next run."""

    def __init__(self, spec: Spec, scan: Scan) -> None:
        self.spec, self.scan, self.writer = spec, scan, spec.writer(scan)
        self.chooses = spec.automaton.nondeterministic
        self.state, self.letter = spec.naming.own("state"), spec.naming.own("letter")
        self.returns = "Iterator[_Run]" if self.chooses else "_Run | None"
        self.parameters = spec.run_parameters()
        self.parameters += [f"{self.letter}: str | None"] if scan.letters else []
        self.parameters += spec.parameters(spec.reads(step_expressions(scan), scan), scan)

    def functions(self) -> list[list[str]]:
        by_source: dict[str, list[Transition]] = {}
        for transition in self.scan.transitions:
            by_source.setdefault(transition.source, []).append(transition)
        name, body = f"_step{self.spec.suffix(self.scan)}", []
        total = any(letter.condition is None for letter in self.scan.letters)
        if self.scan.letters and not total and any(t.on is None for t in self.scan.transitions):
            body = [f"if {self.letter} is None:", "    return" + " None" * (not self.chooses)]
        if len(by_source) > _FEW_STATES:
            return self._dispatched(name, body, by_source)
        several = len(self.spec.automaton.states) > 1
        for source, transitions in by_source.items():
            body += self._transitions(
                _among(self.state, [source]) if several else _ALWAYS, transitions
            )
        return [self._function(name, body)]

    def _function(self, name: str, body: list[str]) -> list[str]:
        if self.chooses and not any("yield" in line for line in body):
            body = ["yield from ()"]
        elif not self.chooses and not _always_returns(body):
            body = [*body, "return None"]
        return function(name, self.parameters, self.returns, body)

    def _dispatched(
        self, name: str, body: list[str], by_source: dict[str, list[Transition]]
    ) -> list[list[str]]:
        blocks, table = [], []
        for source, transitions in by_source.items():
            own = "_" + self.spec.naming.own(f"from{self.spec.suffix(self.scan)} {source}")
            blocks.append(self._function(own, self._transitions(_ALWAYS, transitions)))
            table.append(f"{quoted(source)}: {own},")
        passed = ", ".join(parameter.partition(":")[0] for parameter in self.parameters)
        call = (
            f"{'yield from' if self.chooses else 'return'} {name.upper()}[{self.state}]({passed})"
        )
        body += under((f"{self.state} in {name.upper()}", COMPARE), [call])
        return [
            *blocks,
            [f"{name.upper()} = {{", *indented(table), "}"],
            self._function(name, body),
        ]

    def _transitions(self, here: Text, transitions: list[Transition]) -> list[str]:
        cases = []
        for transition in transitions:
            test = joined(
                "and", [self._labels(transition), self.writer.condition(transition.guard)]
            )
            if not _never(transition):
                cases.append((test, self._move(transition)))
            if not test[0] and not self.chooses:
                break
        if len(cases) == 1:
            return under(joined("and", [here, cases[0][0]]), cases[0][1])
        return under(here, [line for case in cases for line in under(*case)]) if cases else []

    def _labels(self, transition: Transition) -> Text:
        if isinstance(transition.on, Domain):
            return self.writer.condition(label_test(self.spec.automaton, self.scan, transition.on))
        return _ALWAYS if transition.on is None else _among(self.letter, transition.on)

    def _move(self, transition: Transition) -> list[str]:
        """The updates go straight into the next run, unless their order matters."""
        spec, writer = self.spec, self.writer
        updates = [u for u in transition.updates if folded(new_value(u)) != e.Name(u.counter)]
        values = {name: spec.naming(name) for name in spec.counters}
        lines = []
        if self._commute(updates):
            values |= {update.counter: _assigned(writer, update) for update in updates}
        else:
            for update in updates:
                value = _assigned(replace(writer, spelled=dict(values)), update)
                if self.chooses:  # The other transitions still need the old value.
                    values[update.counter] = spec.naming.own(f"new {update.counter}")
                lines.append(f"{values[update.counter]} = {value}")
        run = _run(spec, transition.target, list(values.values()))
        parts = [part for u in updates for part in (u.index, u.value) if part is not None]
        total = all(is_total(folded(part), writer.sorts) for part in parts)
        if not self.chooses:
            return _or_none([*lines, f"return {run}"], total)
        lines.append(f"yield {run}")
        return lines if total else ["with suppress(*_UNDEFINED):", *indented(lines)]

    def _commute(self, updates: list[Update]) -> bool:
        changed: list[str] = []
        for update in updates:
            read = {update.counter} | e.free_names(update.value) | e.free_names(update.index)
            if read.intersection(changed):
                return False
            changed.append(update.counter)
        return changed == sorted(changed, key=self.spec.counters.index)


def _never(transition: Transition) -> bool:
    never = transition.guard is not None and folded(transition.guard) == e.Number(0)
    return never or (transition.on is not None and not transition.on)


def _always_returns(body: list[str]) -> bool:
    outermost = [line for line in body if not line.startswith(" ")]
    return bool(outermost) and outermost[-1].startswith(("return", "except"))


def _assigned(writer: Writer, update: Update) -> str:
    value = writer.value(new_value(update))
    if update.index is None:
        return value
    return f"{writer.value(e.Name(update.counter))}.set({writer.value(update.index)}, {value})"


def _acceptance(spec: Spec) -> Text:
    options = []
    for line in spec.automaton.accepts:
        everywhere = set(line.states) >= set(spec.automaton.states)
        here = _ALWAYS if everywhere else _among(spec.naming.own("state"), line.states)
        test = spec.writer().condition(line.condition)
        if "False" not in (here[0], test[0]):
            options.append(joined("and", [here, test]))
    if any(not option[0] for option in options):
        return _ALWAYS
    return joined("or", dict.fromkeys(options)) if options else ("False", ATOM)


def _finish(spec: Spec) -> list[str]:
    writer, naming, accepted = spec.writer(), spec.naming, _acceptance(spec)
    computed: dict[str, str] = {}
    checks = []
    for line in spec.automaton.returns:
        if line.argument in spec.results and line.argument not in computed:
            computed[line.argument] = writer.value(line.value)
        else:
            checks.append(
                writer.text(folded(e.Compare(("==",), (e.Name(line.argument), line.value))))
            )
    agreed = joined("and", checks)
    if checks and computed:
        body = [f"{naming(name)} = {value}" for name, value in computed.items()]
        body += under(agreed, [f"return {tupled(list(map(naming, computed)))}"])
    else:
        body = [f"return {tupled(list(computed.values()))}"]
        accepted = joined("and", [accepted, agreed])
    body = under(accepted, body)
    if not all(is_total(folded(line.value), writer.sorts) for line in spec.automaton.returns):
        body = ["with suppress(*_UNDEFINED):", *indented(body)]
    if not _always_returns(body):
        body.append("return None")
    results = tupled(list(map(naming, spec.results)))
    doc = f'"""{results} if the run is accepted, and None if not."""'
    parameters = spec.run_parameters() + spec.parameters(spec.reads(spec.ending))
    return function("_finish", parameters, "tuple[int, ...] | None", [doc] * (len(doc) < 84) + body)
