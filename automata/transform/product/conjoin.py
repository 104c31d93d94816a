"""The product of counter automata (slides 29 to 32), written as an automaton like any other.

Scans that can advance together become one scan over the joint signature. The others follow one
another, while the part that does not scan waits in its state.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial, reduce

from ....base.limits import exceeded, limit
from ....runtime.core.domain import Domain
from ... import expressions as e
from ...automaton import Acceptance, Automaton, Conjunction, Enum, Scan, Transition
from ..minimise import minimised
from ..priority import label_set, labels_of, without_hidden, without_priority
from ..substitute import all_of, fresh
from .alignment import aligned, in_step, may_raise, with_else, with_scan
from .parts import bound_parts, with_readable_names
from .signature import joint_letters, with_letters

Pair = tuple[str, str]
Way = tuple[Transition, Domain, int]  # with its joint labels, and the operations that it holds


def conjoin(
    conjunction: Conjunction, parts: Sequence[Automaton], budget: int | None = None
) -> Automaton:
    """The automaton of a conjunction. `parts` has the automaton that each of its parts names.

    A LimitError comes as soon as a scan has more than `budget` transitions and operations in them.
    """
    bound = bound_parts(conjunction, parts)
    # A part that zips sequences shows that they are equally long, which brings others into step.
    bound.sort(key=lambda part: -max((len(scan.readings) for scan in part.scans), default=0))
    whole = with_readable_names(reduce(partial(_product, budget=budget), bound))
    return replace(
        minimised(whole),
        name=conjunction.name,
        requires=tuple(dict.fromkeys((*conjunction.requires, *whole.requires))),
        doc=conjunction.doc,
        examples=conjunction.examples,
        source=conjunction.source,
        place=conjunction.place,
    )


def _product(first: Automaton, second: Automaton, budget: int | None) -> Automaton:
    nondeterministic = first.nondeterministic or second.nondeterministic
    if nondeterministic:
        first, second = without_priority(first), without_priority(second)
    schedule = _schedule(first, second)
    for i, j in schedule:
        if i is not None and j is not None:
            first, second = _in_one_alphabet(first, i, second, j)
    names = _PairNames()
    start = names.of((first.start, second.start))
    scans = []
    for i, j in schedule:
        a = _waiting(first) if i is None else first.scans[i]
        b = _waiting(second) if j is None else second.scans[j]
        if not nondeterministic:
            a, b = without_hidden(a), without_hidden(b)
        scans.append(_joint_scan(a, b, names, _enums(first, a if a.readings else b), budget))
    accepts = []
    for one in first.accepts:
        for other in second.accepts:
            ones, others = set(one.states), set(other.states)
            states = tuple(n for (p, q), n in names.names.items() if p in ones and q in others)
            if states:
                accepts.append(Acceptance(states, all_of([one.condition, other.condition])))
    parameters = {
        name: (*first.parameters.get(p, ()), *second.parameters.get(q, ()))
        for (p, q), name in names.names.items()
        if p in first.parameters or q in second.parameters
    }
    return _reduced(
        replace(
            first,
            scans=tuple(scans),
            states=tuple(names.names.values()),
            start=start,
            accepts=tuple(accepts),
            counters=first.counters + second.counters,
            returns=first.returns + second.returns,
            requires=first.requires + second.requires,
            nondeterministic=nondeterministic,
            parameters=parameters,
        )
    )


def _reduced(automaton: Automaton) -> Automaton:
    """Without the ways into states that cannot accept, and then with equal states merged."""
    sources: dict[str, list[str]] = {}
    for scan in automaton.scans:
        for transition in scan.transitions:
            sources.setdefault(transition.target, []).append(transition.source)
    hopeful = {state for line in automaton.accepts for state in line.states}
    frontier = list(hopeful)
    while frontier:
        found = set(sources.get(frontier.pop(), ())) - hopeful
        hopeful |= found
        frontier += found
    scans = []
    for scan in automaton.scans:
        kept: list[Transition] = []
        later: dict[str, Domain] = {}
        for transition in reversed(scan.transitions):
            labels, rivals = label_set(transition.on, scan), later.get(transition.source, Domain())
            # A hopeless transition stays while its priority keeps a later one from being taken.
            if transition.target in hopeful or (labels & rivals and not automaton.nondeterministic):
                kept.append(transition)
                later[transition.source] = rivals | labels
        scans.append(replace(scan, transitions=tuple(reversed(kept))))
    return minimised(replace(automaton, scans=tuple(scans)))


def _schedule(first: Automaton, second: Automaton) -> list[tuple[int | None, int | None]]:
    """The scans of the product, as the scan of each part that it runs, if any."""
    schedule: list[tuple[int | None, int | None]] = []
    done = 0
    for i, scan in enumerate(first.scans):
        later = range(done, len(second.scans))
        j = next((j for j in later if in_step(scan, second.scans[j])), None)
        if j is not None:
            schedule += [(None, skipped) for skipped in range(done, j)]
            done = j + 1
        schedule.append((i, j))
    return schedule + [(None, j) for j in range(done, len(second.scans))]


def _in_one_alphabet(
    first: Automaton, i: int, second: Automaton, j: int
) -> tuple[Automaton, Automaton]:
    """Scans i and j with the same readings; labels stay values only if there is one to read."""
    if any(may_raise(letter.condition) for letter in first.scans[i].letters[1:]):
        # Where no letter of the second holds, the joint signature would go on to the first's later
        # letters, which that part alone never evaluates.
        second = with_scan(second, j, with_else(second.scans[j]))
    one, other = aligned(first, i, second, j)
    a, b = one.scans[i], other.scans[j]
    if not a.letters and not b.letters and len(a.names) == 1:
        return one, other

    def lettered(automaton: Automaton, number: int) -> Automaton:
        scan = automaton.scans[number]
        return with_scan(automaton, number, with_letters(scan, _enums(automaton, scan)))

    return aligned(lettered(first, i), i, lettered(second, j), j)


def _waiting(automaton: Automaton) -> Scan:
    return Scan((), (), tuple(Transition(state, state, None) for state in automaton.states))


def _enums(automaton: Automaton, scan: Scan) -> dict[str, Enum]:
    """The enum of each argument and scanned name that has one."""
    enums = {argument.name: argument.enum for argument in automaton.arguments if argument.enum}
    for reading in scan.readings:
        if isinstance(reading.of, e.Name) and reading.of.name in enums:
            enums.update(dict.fromkeys(reading.names, enums[reading.of.name]))
    return enums


class _PairNames:
    """The pairs of states met so far, in order, each with a name of its own."""

    def __init__(self) -> None:
        self.names: dict[Pair, str] = {}
        self.pairs: list[Pair] = []
        self._taken: set[str] = set()

    def of(self, pair: Pair) -> str:
        if pair not in self.names:
            if len(self.pairs) >= limit("states"):
                raise exceeded("states", "the product automaton")
            self.names[pair] = fresh(" & ".join(filter(None, pair)), self._taken)
            self._taken.add(self.names[pair])
            self.pairs.append(pair)
        return self.names[pair]


def _joint_scan(
    a: Scan, b: Scan, names: _PairNames, enums: Mapping[str, Enum], budget: int | None
) -> Scan:
    """Pairs of transitions in lexicographic order keep each part's own priority."""
    joint = a if a.readings else b
    shares: list[list[int] | None] = [None, None]
    if a.letters and b.letters:
        letters = joint_letters(a.letters, b.letters, enums)
        joint = replace(joint, letters=tuple(letters.values()))
        shares = [[i for i, _ in letters], [j for _, j in letters]]
    leaving_a, leaving_b = _leaving(a, shares[0]), _leaving(b, shares[1])
    transitions = []
    most = limit("expression_size") if budget is None else budget
    size, patience = 0, 10 * most
    for pair in names.pairs:  # which grows as new pairs are met
        ones, others = leaving_a.get(pair[0], ()), leaving_b.get(pair[1], ())
        patience -= len(ones) * len(others)
        if patience < 0 or size > most:
            raise exceeded("expression_size", "the number of transitions in the product automaton")
        for one, labels_one, cost_one in ones:
            for other, labels_other, cost_other in others:
                if labels := labels_one & labels_other:
                    size += 1 if budget is None else 1 + cost_one + cost_other
                    transitions.append(
                        Transition(
                            names.of(pair),
                            names.of((one.target, other.target)),
                            labels_of(labels, joint),
                            all_of([one.guard, other.guard]),
                            one.updates + other.updates,
                            place=one.place or other.place,
                        )
                    )
    if [(letter.name, letter.condition) for letter in joint.letters] == [("", None)]:
        return replace(
            joint, letters=(), transitions=tuple(replace(t, on=None) for t in transitions)
        )
    return replace(joint, transitions=tuple(transitions))


def _leaving(scan: Scan, shares: list[int] | None) -> dict[str, list[Way]]:
    """Each state's transitions. Joint letter k has the scan's letter `shares[k]` in it."""
    known: dict[object, Domain] = {}
    leaving: dict[str, list[Way]] = {}
    for transition in scan.transitions:
        if transition.on not in known:
            own = label_set(transition.on, scan)
            joint = own if shares is None else [k for k, mine in enumerate(shares) if mine in own]
            known[transition.on] = Domain(joint)
        way = transition, known[transition.on], _operations(transition)
        leaving.setdefault(transition.source, []).append(way)
    return leaving


def _operations(transition: Transition) -> int:
    roots = [transition.guard, *(part for u in transition.updates for part in (u.index, u.value))]
    return sum(1 for root in roots if root is not None for _ in e.walk(root))
