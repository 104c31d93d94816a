"""A growing list of clauses, and the gates that the encodings are made of."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations

from ...base.limits import exceeded, limit

YES, NO = 1, -1  # the literals that are always true and always false

_MOST_PAIRED = 32  # at most one of more literals takes a chain, not a clause for each pair
_WATCH_EVERY = 4096  # variables


class Cnf:
    """Variables count from 2, as 1 is the constant. `watch` is called now and then.

    A gate's literal is defined in both directions, so it rules out no assignment of its inputs.
    """

    def __init__(self, watch: Callable[[], object] = lambda: None) -> None:
        self.clauses: list[list[int]] = []
        self.top = YES
        self._watch = watch
        self._most = limit("network_size")

    def variable(self) -> int:
        self.top += 1
        if self.top > self._most or not self.top % _WATCH_EVERY:
            self.check()
        return self.top

    def check(self) -> None:
        """Raise if there is no room or no time to go on."""
        self._watch()
        if self.top > self._most:
            raise exceeded("network_size", "the number of variables in the clauses")

    def add(self, *literals: int) -> None:
        if YES in literals:
            return
        clause = [literal for literal in literals if literal != NO]
        if clause:
            self.clauses.append(clause)
        else:  # not every solver reads an empty clause
            absurd = self.variable()
            self.clauses += [[absurd], [-absurd]]

    def imply(self, premise: int, options: Sequence[int]) -> None:
        if premise not in options:
            self.add(-premise, *options)

    def any(self, literals: Iterable[int]) -> int:
        options = [literal for literal in dict.fromkeys(literals) if literal != NO]
        if YES in options:
            return YES
        if len(options) <= 1:
            return options[0] if options else NO
        result = self.variable()
        self.clauses += [[-result, *options], *([-option, result] for option in options)]
        return result

    def all(self, literals: Iterable[int]) -> int:
        return -self.any(-literal for literal in literals)

    def differ(self, first: int, second: int) -> int:
        return self.any([self.all([first, -second]), self.all([-first, second])])

    def at_most_one(self, literals: Sequence[int]) -> None:
        if len(literals) <= _MOST_PAIRED:
            for first, second in combinations(literals, 2):
                self.imply(first, [-second])
            return
        earlier = NO
        for literal in literals:
            self.add(-earlier, -literal)
            earlier = self.any([earlier, literal])
