"""From the statements of a constraint's body to its automaton."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ...automata import expressions as e
from ...automata.analysis.labels import enum_of
from ...automata.automaton import (
    ONLY_STATE,
    Acceptance,
    Automaton,
    Counter,
    Letter,
    Return,
    Scan,
)
from ...automata.transform.regex import with_pattern
from ...base.errors import SpecError
from ...base.limits import exceeded, limit
from ...base.wording import choices, quoted
from ..patterns import parse_pattern
from ..syntax.tokens import Source, Token, quotes
from .expressions import COUNTER, LETTER, MEMBER, SCANNED, VARIABLE, Context, Meaning
from .scans import read_scan
from .states import Mention, Parameters, check_spelling
from .transitions import all_of, check_none_hidden, check_reads_one_value, read_transition

Parts = list[Any]  # the children of a statement's tree


@dataclass
class _Pass:
    """A scan line, and the statements that belong to it."""

    line: Parts
    letters: list[Parts] = field(default_factory=list)
    transitions: list[Parts] = field(default_factory=list)


class Body:
    """`header` is the automaton with only its name, arguments and other header parts filled in."""

    def __init__(
        self,
        header: Automaton,
        statements: list[Any],
        context: Context,
        source: Source,
        members: Mapping[str, int],
    ) -> None:
        self.header = header
        self.statements = statements
        self.context = context
        self.mistakes = context.mistakes
        self.source = source
        self.members = members
        self._by_rule: dict[str, list[Parts]] = {}
        for statement in statements:
            self._by_rule.setdefault(statement.data, []).append(statement.children)

    def automaton(self) -> Automaton:
        passes = self._passes()
        counters = self._counters()
        opened = [self._open(each) for each in passes]
        scanned = {
            name: context.names[name]
            for scan, context in opened
            for name in (*scan.names, *scan.position, *(letter.name for letter in scan.letters))
            if name in context.names and name not in self.context.names
        }
        closing = self.context.knowing(scanned).barring("the scan has ended by now", SCANNED)
        built = replace(
            self.header,
            counters=tuple(counters),
            returns=tuple(self._returns(closing)),
            nondeterministic=bool(self._all("nondeterministic")),
        )
        if self._all("match"):
            return self._matching(built, opened)
        return self._with_states(built, passes, opened, closing)

    def _all(self, rule: str) -> list[Parts]:
        return self._by_rule.get(rule, [])

    def _passes(self) -> list[_Pass]:
        passes = [_Pass(line) for line in self._all("scan")]
        for number, each in enumerate(passes):
            then, word = each.line[:2]
            if number and not then:
                hint = "Write `then scan` to go on to it, or zip(x, y) to read both in step."
                self.mistakes.add("this spec has a scan already", word.place, hint)
            elif then and not number:
                self.mistakes.add("no scan comes before this one", then.place, "Remove `then`.")
        if not passes:
            self._check_needs_no_scan()
            return []
        current = -1
        for statement in self.statements:
            current += statement.data == "scan"
            if statement.data == "letter":
                passes[max(current, 0)].letters.append(statement.children)
            elif statement.data == "transition":
                passes[max(current, 0)].transitions.append(statement.children)
        return passes

    def _check_needs_no_scan(self) -> None:
        sequences = [a.name for a in self.header.arguments if a.kind == "var[]"]
        steps = any(s.data in ("letter", "transition", "match") for s in self.statements)
        if steps or (sequences and not self._all("accept") and not self._all("return")):
            raise SpecError(
                f"{quoted(self.header.name)} has no `scan` line to say what each step reads",
                self.header.place,
                f"Add one, such as `scan a in {(sequences or ['x'])[0]}`.",
            )

    def _counters(self) -> list[Counter]:
        names: dict[str, Meaning] = {}
        lines = self._all("counter")
        for _, name, array, first in lines:
            if isinstance(first.left if isinstance(first, e.Binary) else first, e.ListOf | e.SetOf):
                hint = f"For an array with a cell for every integer: counter {name.text}[] = 0."
                raise SpecError("a counter starts as one integer", first.place, hint)
            if name.text in names:
                self.mistakes.add(f"{quoted(name.text)} is already a counter", name.place)
            elif self.context.is_free(name.text, name.place):
                names[name.text] = Meaning("cells" if array else "int", COUNTER)
        self.context = self.context.knowing(names)
        plain = self.context.barring("a first value reads only the arguments", COUNTER)
        fixed = self.context.constant("the first value of an array")
        return [
            Counter(n.text, (fixed if array else plain).integer(first), bool(array), place=n.place)
            for _, n, array, first in lines
        ]

    def _open(self, each: _Pass) -> tuple[Scan, Context]:
        """The scan with its letters, and the names that its transitions can read."""
        scan, names = read_scan(each.line, self.context)
        context = self.context.knowing(names)
        reading = context.barring("a letter reads only the scanned names and arguments", COUNTER)
        letters: dict[str, Letter] = {}
        fallback = None
        for _, name, condition in each.letters:
            known = context.names.get(name.text)
            if name.text in letters or name.text == "any" or (known and known.role == MEMBER):
                role = known.role if known else "a letter" if name.text != "any" else "a label"
                message = f"{quoted(name.text)} is already {role}"
                self.mistakes.add(message, name.place, "Choose another name.")
            elif fallback:
                message = (
                    f"this letter is never read, because {quoted(fallback)} takes all the rest"
                )
                self.mistakes.add(message, name.place, "Put the letter with `else` last.")
            test = None if isinstance(condition, Token) else reading.integer(condition)
            fallback = fallback or (name.text if test is None else None)
            letters[name.text] = Letter(name.text, test, place=name.place)
        unshared = [name for name in letters if name not in context.names]
        context = context.knowing(dict.fromkeys(unshared, Meaning("letter", LETTER)))
        return replace(scan, letters=tuple(letters.values())), context

    def _returns(self, context: Context) -> list[Return]:
        found: dict[str, Return] = {}
        results = [argument.name for argument in self.header.arguments if argument.kind == "var"]
        for _, name, value in self._all("return"):
            meaning, shown = context.names.get(name.text), quoted(name.text)
            if name.text in found:
                self.mistakes.add(f"{shown} is returned twice", name.place, "Keep one line.")
            elif meaning is None:
                hint = choices(name.text, results, "arguments of kind var")
                hint = hint or f"Add the argument `{name.text[:60]}: var`."
                self.mistakes.add(f"there is no argument {shown}", name.place, hint)
            elif name.text not in results and meaning.sort != "unknown":
                role = "a sequence" if meaning.role == VARIABLE else meaning.role
                hint = "Write `return result = value`, or compare with `accept if`."
                message = f"{shown} is {role}, and only an argument of kind var can be returned"
                self.mistakes.add(message, name.place, hint)
            found[name.text] = Return(name.text, context.integer(value), place=name.place)
        return list(found.values())

    def _matching(self, built: Automaton, opened: list[tuple[Scan, Context]]) -> Automaton:
        (word, text), *further = self._all("match")
        rivals = [parts[0] for parts in further + self._all("start") + self._all("accept")]
        rivals += [parts[2] for parts in self._all("transition")]
        for token in rivals[:1]:
            raise SpecError(
                "a `match` stands for all the states and transitions, so this line cannot join it",
                token.place,
                "Make it a constraint of its own, and join the two with `= p(x) and q(x)`.",
            )
        if len(opened) > 1:
            raise SpecError("a spec with `match` has one scan", opened[1][0].place)
        scan, context = opened[0]
        if scan.letters:
            words = {letter.name: number for number, letter in enumerate(scan.letters)}
        else:
            check_reads_one_value(scan, context, word.place)
            words = self._words(built, scan)
        first, end = text.offset + quotes(text), text.offset + len(text.text) - quotes(text)
        pattern = parse_pattern(self.source, first, end, words, letters=bool(scan.letters))
        return with_pattern(replace(built, scans=(scan,)), pattern)

    def _words(self, built: Automaton, scan: Scan) -> dict[str, int]:
        """The names that a pattern may use. Digits are a name only in the enum that it reads."""
        enum = enum_of(built, scan.readings[0]) if scan.readings else None
        words = {name: value for name, value in self.members.items() if not name.isdigit()}
        return words | (enum.numbers if enum else {})

    def _with_states(
        self,
        built: Automaton,
        passes: list[_Pass],
        opened: list[tuple[Scan, Context]],
        closing: Context,
    ) -> Automaton:
        lines = self._all("transition")
        arcs = [(Mention.of(parts[0]), Mention.of(parts[1])) for parts in lines if parts[0]]
        starts = [Mention.of(parts[1]) for parts in self._all("start")]
        accepted = [Mention.of(s) for parts in self._all("accept") for s in parts[1].children]
        mentions = [*starts, *(mention for arc in arcs for mention in arc), *accepted]
        states = tuple(dict.fromkeys(mention.name for mention in mentions)) or (ONLY_STATE,)
        if len(states) > limit("states"):
            raise exceeded("states", f"the number of states in {built.name}")
        if mentions:
            self._check_named(starts, accepted, arcs, states[0])
        sources, targets = [arc[0] for arc in arcs], [arc[1] for arc in arcs]
        parameters = Parameters(sources + accepted, starts + targets, closing.names)
        scans = [
            self._close(scan, each, context, parameters)
            for each, (scan, context) in zip(passes, opened, strict=True)
        ]
        entering = self.context.barring("the start reads only the arguments", COUNTER)
        firsts = parameters.values(starts[0], entering) if starts else {}
        return replace(
            built,
            scans=tuple(scans),
            states=states,
            start=states[0],
            accepts=tuple(self._accepts(closing, parameters)) or (Acceptance((ONLY_STATE,)),),
            counters=(*built.counters, *parameters.counters(firsts)),
            parameters=parameters.of_state,
        )

    def _check_named(
        self,
        starts: list[Mention],
        accepted: list[Mention],
        arcs: list[tuple[Mention, Mention]],
        first: str,
    ) -> None:
        add, name = self.mistakes.add, quoted(self.header.name)
        if not starts:
            add(
                f"{name} names states, but has no `start`",
                self.header.place,
                f"Add `start {first}`.",
            )
        if not self._all("accept"):
            hint = f"List the states in which a run may end: `accept {first}`."
            add(f"{name} names states, but has no `accept`", self.header.place, hint)
        for start in starts[1:]:
            add("a spec has one start state", start.token.place, "Keep one `start` line.")
        for parts in self._all("transition"):
            if not parts[0]:
                hint = f"Write `{first} -> {first} on ...`."
                add("this spec names states, so each transition needs two", parts[2].place, hint)
        for word, states, *_ in self._all("accept"):
            if not states.children:
                hint = f"Write `accept {first} if ...`."
                add("this spec names states, so `accept` must say which", word.place, hint)
        if starts:
            check_spelling(starts[0], accepted, arcs, self.mistakes)

    def _close(self, scan: Scan, each: _Pass, context: Context, parameters: Parameters) -> Scan:
        if not each.transitions:
            hint = "Add one, such as `on any`, or a `match` line."
            self.mistakes.add("this scan has no transitions", scan.place, hint)
        transitions = []
        for parts in each.transitions:
            with self.mistakes.noting():
                transitions.append(read_transition(parts, scan, context, parameters))
        scan = replace(scan, transitions=tuple(transitions))
        if not self._all("nondeterministic"):
            check_none_hidden(scan, self.mistakes)
        return scan

    def _accepts(self, context: Context, parameters: Parameters) -> list[Acceptance]:
        found = []
        for word, states, _, condition in self._all("accept"):
            by_test: dict[e.Expression | None, dict[str, None]] = {}
            mentions = list(map(Mention.of, states.children))
            plain = dict.fromkeys(mention.name for mention in mentions if not mention.values)
            if plain or not mentions:
                by_test[context.optional(condition)] = plain or {ONLY_STATE: None}
            for mention in mentions:
                if mention.values:
                    inner, tests = parameters.bind(mention, context)
                    test = all_of([*tests, inner.optional(condition)])
                    by_test.setdefault(test, {})[mention.name] = None
            found += [Acceptance(tuple(s), test, place=word.place) for test, s in by_test.items()]
        return found
