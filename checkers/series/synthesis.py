"""From a pattern to an automaton that guesses which steps lie in an occurrence, and checks it.

A match is tried from every step. The automaton guesses which of them are maximal, and where each
of those ends. A guess survives only if no other match ends where no maximal one covers it, and if
no match that began as early goes on for longer. So exactly one run accepts each signature.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ...automata.automaton import Automaton
from ...automata.transform.minimise import equivalent_states
from ...base.errors import ArgumentError
from ...base.limits import exceeded, limit
from ...runtime.core.domain import Domain

LETTERS = "<=>"
OUTSIDE, INSIDE, LAST = ROLES = ("outside", "inside", "last")
_OVERLAP, _TOO_SHORT = "overlap", "too short"

Tries = frozenset[str]  # the states of the pattern's automaton that some matches have reached
Label = tuple[str, str]  # a letter and its role


class Guesser(NamedTuple):
    """State 0 is the start. `arcs[q]` gives the target of each letter in each role."""

    arcs: list[dict[Label, int]]
    accepting: set[int]


class _Maximal(NamedTuple):
    """A match that is guessed to be maximal, and the later tries, which may end while it lasts.

    `age` counts its letters, as far as that matters. Once its last counted letter has been
    guessed, `left` letters are still to come.
    """

    own: Tries
    later: Tries
    age: int = 0
    left: int | None = None


class _Guess(NamedTuple):
    """The `barred` tries may never end. `flaw` is one that this run has shown in the pattern."""

    barred: Tries = frozenset()
    maximal: tuple[_Maximal, ...] = ()
    flaw: str = ""


def synthesised(pattern: Automaton, before: int, after: int, text: str) -> Guesser:
    """`pattern` reads 0, 1 and 2 for the letters, and `text` is how its author wrote it."""
    rules = _Rules(pattern, before, after)
    if rules.start & rules.final:
        raise ArgumentError(f"the pattern {text} matches the empty signature. Give it a letter")
    guesses, words = [_Guess()], {_Guess(): ""}
    arcs: dict[_Guess, list[tuple[Label, _Guess]]] = {}
    for guess in guesses:  # breadth first, so the first witness is a shortest one
        if guess.flaw and not guess.maximal:
            raise _refusal(text, guess.flaw, words[guess])
        arcs[guess] = list(rules.successors(guess))
        for (letter, _), target in arcs[guess]:
            if target not in words:
                words[target] = words[guess] + letter
                guesses.append(target)
        _check_size(len(guesses))
    return _minimal(*_determinised(arcs))


class _Rules:
    def __init__(self, pattern: Automaton, before: int, after: int) -> None:
        self.start = frozenset([pattern.start])
        self.final = frozenset(state for line in pattern.accepts for state in line.states)
        self._before, self._tail = before, max(after - 1, 0)
        self._targets: dict[tuple[str, str], set[str]] = {}
        for transition in pattern.scans[0].transitions:
            for number, letter in enumerate(LETTERS):
                if not isinstance(transition.on, Domain) or number in transition.on:
                    self._targets.setdefault((transition.source, letter), set()).add(
                        transition.target
                    )

    def successors(self, guess: _Guess) -> Iterator[tuple[Label, _Guess]]:
        """The try that begins here is either maximal, or one of the later ones."""
        barred, maximal, flaw = guess
        options: list[tuple[Tries, tuple[_Maximal, ...]]]
        options = [(barred, (*maximal, _Maximal(self.start, frozenset())))]
        if maximal:
            options.append(
                (
                    barred,
                    (*maximal[:-1], maximal[-1]._replace(later=maximal[-1].later | self.start)),
                )
            )
        else:
            options.append((barred | self.start, ()))
        for letter in LETTERS:
            for tries, matches in options:
                moved = tuple(
                    one._replace(
                        own=self._moved(one.own, letter), later=self._moved(one.later, letter)
                    )
                    for one in matches
                )
                owns = {one.own for one in moved}  # two in one state would end together
                still_barred = self._moved(tries, letter)
                if all(owns) and len(owns) == len(moved) and not still_barred & self.final:
                    for role, target in self._roles(_Guess(still_barred, moved, flaw)):
                        yield (letter, role), target

    def _moved(self, tries: Tries, letter: str) -> Tries:
        return frozenset(q for state in tries for q in self._targets.get((state, letter), ()))

    def _roles(self, guess: _Guess) -> Iterator[tuple[str, _Guess]]:
        """What the letter just read may be to the oldest maximal match, which may end with it."""
        if not guess.maximal:
            yield OUTSIDE, guess
            return
        oldest, *younger = guess.maximal
        flaw = guess.flaw or _OVERLAP * any(one.age >= self._before for one in younger)
        enough = self._before + self._tail
        rest = tuple(one._replace(age=min(one.age + 1, enough)) for one in younger)
        if flaw:  # the run now only has to show that its matches are maximal
            options = [(OUTSIDE, None), (OUTSIDE, 0)]
        elif oldest.left is not None:
            options = [(OUTSIDE, oldest.left - 1)]
        elif oldest.age < self._before:
            options = [(OUTSIDE, None)]
        else:
            options = [(INSIDE, None), (LAST, self._tail)]
        ended = _Guess(guess.barred | oldest.own | oldest.later, rest, flaw)
        for role, left in options:
            if left != 0:
                going_on = oldest._replace(age=min(oldest.age + 1, enough), left=left)
                yield role, _Guess(guess.barred, (going_on, *rest), flaw)
            elif oldest.own & self.final:
                yield role, ended
        if not flaw and oldest.left is None and oldest.age < enough and oldest.own & self.final:
            yield OUTSIDE, ended._replace(flaw=_TOO_SHORT)


def _refusal(text: str, flaw: str, signature: str) -> ArgumentError:
    values = [0]
    for letter in signature:
        values.append(values[-1] + 1 - LETTERS.index(letter))
    witness = f"as in {[value - min(values) for value in values]}, whose signature is {signature}"
    if flaw == _OVERLAP:
        return ArgumentError(
            f"occurrences of the pattern {text} can overlap, {witness}. "
            "Trim more of each with before=, or change the pattern"
        )
    return ArgumentError(
        f"an occurrence of the pattern {text} can be trimmed to nothing, {witness}. "
        "Lower before= or after="
    )


def _determinised(
    arcs: Mapping[_Guess, list[tuple[Label, _Guess]]],
) -> tuple[list[dict[Label, int]], list[bool]]:
    """The automaton over letters with their roles, without the guesses that must fail."""
    hopeful = {guess for guess in arcs if not guess.maximal}
    while found := {g for g in arcs.keys() - hopeful if any(t in hopeful for _, t in arcs[g])}:
        hopeful |= found
    subsets = [frozenset([_Guess()])]
    numbers, table = {subsets[0]: 0}, []
    for subset in subsets:
        targets: dict[Label, frozenset[_Guess]] = {}
        for label, target in (arc for guess in subset for arc in arcs[guess] if arc[1] in hopeful):
            targets[label] = targets.get(label, frozenset()) | {target}
        for label in sorted(targets):
            if numbers.setdefault(targets[label], len(subsets)) == len(subsets):
                subsets.append(targets[label])
        table.append({label: numbers[targets[label]] for label in sorted(targets)})
        _check_size(len(subsets))
    return table, [any(not guess.maximal for guess in subset) for subset in subsets]


def _minimal(table: list[dict[Label, int]], accepts: list[bool]) -> Guesser:
    def signature(state: int, blocks: list[int]) -> tuple[object, ...]:
        return accepts[state], *((label, blocks[target]) for label, target in table[state].items())

    blocks = equivalent_states([list(row.values()) for row in table], signature)
    number = {block: k for k, block in enumerate(dict.fromkeys(blocks))}
    rows = [table[blocks.index(block)] for block in number]
    arcs = [{label: number[blocks[target]] for label, target in row.items()} for row in rows]
    return Guesser(
        arcs, {number[block] for block, ends in zip(blocks, accepts, strict=True) if ends}
    )


def _check_size(states: int) -> None:
    if states > limit("states"):
        raise exceeded("states", "the automaton that finds this pattern's occurrences")
