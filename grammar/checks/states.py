"""The states that a spec mentions, and their parameters, which become counters."""

from __future__ import annotations

from collections import Counter as Tally
from collections.abc import Container, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ...automata import expressions as e
from ...automata.automaton import Counter, Update
from ...base.wording import choices, plural, quoted
from ..syntax.reporting import MOST_MISTAKES, Mistakes
from ..syntax.tokens import Token
from .expressions import PARAMETER, Context, Meaning


class Mention(NamedTuple):
    """`name` or `name(values)`, where the author wrote it."""

    token: Token
    values: tuple[e.Expression, ...]

    @staticmethod
    def of(tree: Any) -> Mention:
        return Mention(tree.children[0], tuple(tree.children[1:]))

    @property
    def name(self) -> str:
        return self.token.text


class Parameters:
    """Gives each parameter a counter, named as the author first named it, and 0 when not in use."""

    def __init__(
        self, patterns: list[Mention], entries: list[Mention], taken: Container[str]
    ) -> None:
        self.of_state: dict[str, tuple[str, ...]] = {}
        self._taken = taken
        self._spares: dict[str, str] = {}
        written: dict[tuple[str, int], str] = {}
        for mention in patterns:
            for k, value in enumerate(mention.values):
                if isinstance(value, e.Name) and value.name != "_" and value.name not in taken:
                    written.setdefault((mention.name, k), value.name)
        for mention in patterns + entries:
            if mention.values and mention.name not in self.of_state:
                names: dict[str, None] = {}
                for k in range(len(mention.values)):
                    name = written.get((mention.name, k), f"{mention.name}_{k}")
                    while name in taken or name in names:
                        name += "_"
                    names[name] = None
                self.of_state[mention.name] = tuple(names)
        self._names = dict.fromkeys(name for names in self.of_state.values() for name in names)

    def counters(self, firsts: dict[str, e.Expression]) -> list[Counter]:
        names = [*self._names, *self._spares.values()]
        return [Counter(name, firsts.get(name, e.Number(0))) for name in names]

    def bind(self, pattern: Mention, context: Context) -> tuple[Context, list[e.Expression]]:
        """The context with the pattern's names, and the tests for the values that it fixes."""
        if not pattern.values or not self._fits(pattern, context.mistakes):
            names = [value.name for value in pattern.values if isinstance(value, e.Name)]
            return context.knowing(dict.fromkeys(names, Meaning("unknown", PARAMETER))), []
        counters = self.of_state[pattern.name]
        bound: dict[str, Meaning] = {}
        fixed: dict[str, e.Expression] = {}
        for counter, value in zip(counters, pattern.values, strict=True):
            name = value.name if isinstance(value, e.Name) else ""
            known = bound.get(name) or context.names.get(name)
            if not name or (known and known.sort == "int" and known.role not in context.barred):
                fixed[counter] = value
            elif known:
                message = f"{quoted(name)} is already {known.role}, so it cannot name a parameter"
                context.mistakes.add(message, value.place, "Give the parameter a new name.")
            elif name != "_":
                bound[name] = Meaning("int", PARAMETER, e.Name(counter))
        inside = replace(context, renamed=frozenset(counters))
        tests: list[e.Expression] = []
        for counter, value in fixed.items():
            # It may read the other parameters, as in p(i, i + 1), but they hide no other name.
            read = e.free_names(value).difference(context.enums)
            siblings = {name: meaning for name, meaning in bound.items() if name in read}
            sides = (e.Name(counter), inside.knowing(siblings).integer(value))
            tests.append(e.Compare(("==",), sides, place=value.place))
        return inside.knowing(bound), tests

    def values(self, entry: Mention, context: Context) -> dict[str, e.Expression]:
        """What entering a state puts in its counters."""
        if not self._fits(entry, context.mistakes):
            return {}
        checked = map(context.integer, entry.values)
        return dict(zip(self.of_state.get(entry.name, ()), checked, strict=True))

    def updates(
        self, source: str, values: dict[str, e.Expression], written: Sequence[Update]
    ) -> tuple[Update, ...]:
        """The written updates, and those that set `values` as computed before the step."""
        left = [name for name in self.of_state.get(source, ()) if name not in values]
        waiting = {name: value for name, value in values.items() if value != e.Name(name)}
        if not waiting and not left:
            return tuple(written)
        reads = {name: e.free_names(value) - {name} for name, value in waiting.items()}
        readers = Tally(name for names in reads.values() for name in names)
        for update in written:
            readers.update(e.free_names(update.value) | e.free_names(update.index))
        changed = {update.counter for update in written}
        before: list[Update] = []
        after: list[Update] = []
        for name, value in waiting.items():
            readers.subtract(reads[name])
            if not readers[name]:
                before.append(Update(name, "=", value))
            elif not reads[name] & (changed | set(waiting)):
                after.append(Update(name, "=", value))
            else:
                spare = self._spare(name)
                before.append(Update(spare, "=", value))
                after += [Update(name, "=", e.Name(spare)), Update(spare, "=", e.Number(0))]
        return (*before, *written, *after, *(Update(name, "=", e.Number(0)) for name in left))

    def _spare(self, counter: str) -> str:
        if counter not in self._spares:
            name = f"next_{counter}"
            while name in self._taken or name in self._names or name in self._spares.values():
                name += "_"
            self._spares[counter] = name
        return self._spares[counter]

    def _fits(self, mention: Mention, mistakes: Mistakes) -> bool:
        wanted = len(self.of_state.get(mention.name, ()))
        if len(mention.values) != wanted:
            mistakes.add(
                f"the state {quoted(mention.name)} has {plural(wanted, 'parameter')} elsewhere, "
                f"but {len(mention.values) or 'none'} here",
                mention.token.place,
                f"Write {mention.name}({', '.join(self.of_state[mention.name])}).",
            )
        return len(mention.values) == wanted


def check_spelling(
    start: Mention,
    accepted: list[Mention],
    arcs: list[tuple[Mention, Mention]],
    mistakes: Mistakes,
) -> None:
    """States are not declared, so a mistyped one shows only by leading nowhere."""
    uses = Tally(mention.name for arc in arcs for mention in arc)
    strangers = [m for m in [start, *accepted] if m.name not in uses]
    for mention in strangers:
        if arcs or mention.name != start.name:
            message = f"the state {quoted(mention.name)} is in no transition"
            mistakes.add(message, mention.token.place, choices(mention.name, uses, "states"))
    uses.update(mention.name for mention in [start, *accepted])
    lonely = [(m, end) for arc in arcs for end, m in enumerate(arc) if uses[m.name] == 1]
    for mention, is_target in lonely[: MOST_MISTAKES * 2]:
        meant = next((n for n in uses if uses[n] > 1 and is_slip(mention.name, n)), None)
        if meant:
            fault = "is never left and does not accept" if is_target else "is never entered"
            message = f"the state {quoted(mention.name)} {fault}"
            mistakes.add(message, mention.token.place, f"Did you mean {quoted(meant)}?")


def is_slip(word: str, meant: str) -> bool:
    """Whether one slip of the fingers separates two words that are not numbered variants."""
    if word.lower() == meant.lower():
        return len(word) > 1
    if min(len(word), len(meant)) < 3 or abs(len(word) - len(meant)) > 1:
        return False
    same = next((k for k, (a, b) in enumerate(zip(word, meant, strict=False)) if a != b), None)
    same = min(len(word), len(meant)) if same is None else same
    a, b = word[same:], meant[same:]
    if any(c.isdigit() for c in a[:1] + b[:1]) or word[:same].endswith("_"):
        return False
    swapped = a[:2] == b[1::-1] and a[2:] == b[2:]
    return swapped or (max(len(word), len(meant)) > 3 and (a[1:] in (b, b[1:]) or a == b[1:]))
