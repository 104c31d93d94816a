"""The accepted sequences of any length, as a plain automaton for the edit distance to aim at."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ....automata import expressions as e
from ....automata.analysis.shape import sequences_in_order
from ....automata.automaton import (
    ONLY_STATE,
    Acceptance,
    Argument,
    Counter,
    Return,
    Transition,
    Update,
)
from ....automata.checker import Configuration
from ....automata.transform.substitute import fresh, names_in
from ....base import shares
from ....base.errors import ArgumentError
from ....base.limits import exceeded
from ....runtime.core.domain import Domain, union
from ....runtime.core.partition import partition
from ....runtime.graph.minimise import minimised
from ..instance import Compiled, Instance

_MOST_STEPS = 50_000  # of the checker, in the search for a finite automaton


@dataclass
class Targets:
    """`arcs[node]` has (values, target) pairs. A path reads the `leading` variables, a sequence,
    and the `trailing` variables. Where the automaton has no cycles, `left[node]` values of the
    sequence are still to come: more than any length before it, and fewer than none after it."""

    leading: Sequence[int] = ()
    trailing: Sequence[int] = ()
    arcs: list[list[tuple[Domain, int]]] = field(default_factory=list)
    starts: list[int] = field(default_factory=list)
    accepting: set[int] = field(default_factory=set)
    left: list[int] | None = None


def _with_length(instance: Instance, name: str, length: int, scalars: Sequence[int]) -> Instance:
    """The call on another sequence, whose variables come after `scalars`, numbered again."""
    arguments = instance.with_items(
        [scalars.index(v) if v in scalars else -1 for v in range(instance.size)]
    )
    arguments[name] = range(len(scalars), len(scalars) + length)
    return Instance(instance.compiled, arguments, len(scalars) + length)


def by_length(
    instance: Instance, name: str, domains: Sequence[Domain], alphabet: Domain, most: int
) -> Targets:
    """The graphs of all lengths within `most` of the sequence's, with equal endings merged."""
    sequence = instance.variables_of(name)
    returned = {instance.arguments[line.argument] for line in instance.automaton.returns}
    scalars = sorted(set(range(instance.size)) - set(sequence), key=returned.__contains__)
    leading = len(scalars) - len(returned)
    targets = Targets(scalars[:leading], scalars[leading:])
    targets.left = []
    known: dict[tuple[int, frozenset[tuple[Domain, int]]], int] = {}

    def node(left: int, arcs: list[tuple[Domain, int]]) -> int:
        number = known.setdefault((left, frozenset(arcs)), len(known))
        if number == len(targets.arcs):
            targets.arcs.append(arcs)
            lefts.append(left)
        return number

    lefts = targets.left
    targets.accepting.add(node(-len(returned), []))
    room = shares.EDIT_TARGETS.room()
    lengths = range(max(0, len(sequence) - most), len(sequence) + most + 1)
    # Setting up a layer costs about as much as twenty arcs.
    room -= 10 * (lengths.stop - lengths.start) * (lengths.start + lengths.stop)
    for length in lengths:
        if room < 0:
            raise exceeded("graph_size", f"the graph of the sequences within {most} edits")
        other = _with_length(instance, name, length, scalars)
        try:
            other.compiled.check_call(other.arguments)
        except ArgumentError:  # a length that the spec does not allow
            continue
        order = [*range(leading), *other.arguments[name], *range(leading, len(scalars))]
        found = other.unroll([*(domains[v] for v in scalars), *[alphabet] * length], order)
        graph = minimised(found.graph)
        room -= graph.arc_count
        if not graph.accepted() or room < 0:
            continue
        after = [0]
        for layer in reversed(range(graph.layers)):
            leaving: list[list[tuple[Domain, int]]] = [[] for _ in range(graph.width(layer))]
            for source, label, target in graph.layer(layer):
                leaving[source].append((found.classes[layer][label], after[target]))
            left = leading + length - layer if layer >= leading else 2**62 - layer
            after = [node(left, arcs) for arcs in leaving]
        targets.starts += after
    if room < 0:
        raise exceeded("graph_size", f"the graph of the sequences within {most} edits")
    return targets


def finite(instance: Instance, name: str, alphabet: Domain) -> Targets | None:
    """One automaton for all lengths, if the spec reads a letter at a time, whatever the length,
    and its counters take few values."""
    automaton = instance.automaton
    variables = sum(argument.is_variable for argument in automaton.arguments)
    if variables > 1 or sequences_in_order(automaton) != [name]:
        return None
    (scan,) = automaton.scans
    (reading,) = scan.readings
    plain = reading.shape == "items" and not scan.position
    # One value stands for its letter, so nothing else may read it. An expression is told by its
    # place: the same one may be a letter's condition and also a guard, an update or a result.
    unlettered = replace(automaton, scans=(replace(scan, letters=()),))
    conditions = [letter.condition for letter in scan.letters]
    in_letters = set().union(*map(e.free_names, conditions))
    elsewhere = set().union(*map(e.free_names, [*unlettered.expressions(), *automaton.requires]))
    if not plain or name in in_letters or {name, *scan.names} & elsewhere:
        return None
    checker = instance.compiled.checker
    classes = _letter_classes(instance, name, alphabet)
    found: list[Configuration] = list(checker.start(instance.arguments))
    numbers = dict.fromkeys(found, 0)
    targets = Targets(starts=[0] if found else [])
    for configuration in found:  # which grows as new ones are met
        if len(found) * len(classes) > _MOST_STEPS:
            return None
        if checker.accepts(configuration, instance.arguments):
            targets.accepting.add(numbers[configuration])
        arcs: dict[int, list[Domain]] = {}
        for values in classes:
            read = {reading.names[0]: values.min}
            for after in checker.step(0, (configuration,), read, instance.arguments).after:
                if numbers.setdefault(after, len(found)) == len(found):
                    found.append(after)
                arcs.setdefault(numbers[after], []).append(values)
        targets.arcs.append([(union(some), target) for target, some in arcs.items()])
    return targets


def _letter_classes(instance: Instance, name: str, alphabet: Domain) -> list[Domain]:
    """Values that the one scan treats alike. For letters, a spec of one step sorts them."""
    automaton = instance.automaton
    scan = automaton.scans[0]
    alphabet = _with_length(instance, name, 1, []).restricted([alphabet])[0]
    if not scan.letters:
        labels = {t.on & alphabet for t in scan.transitions if isinstance(t.on, Domain)}
        return list(partition([alphabet, *labels]).values())
    counter, result = (fresh(word, names_in(automaton)) for word in ("letter", "result"))
    moves = [
        Transition(
            ONLY_STATE, ONLY_STATE, (letter.name,), None, (Update(counter, "=", e.Number(k)),)
        )
        for k, letter in enumerate(scan.letters)
    ]
    sorter = replace(
        automaton,
        arguments=(*automaton.arguments, Argument(result, "var")),
        scans=(replace(scan, transitions=tuple(moves)),),
        states=(ONLY_STATE,),
        start=ONLY_STATE,
        accepts=(Acceptance((ONLY_STATE,)),),
        counters=(Counter(counter, e.Number(0)),),
        returns=(Return(result, e.Name(counter)),),
        parameters={},
    )
    step = Instance(Compiled(sorter), {**instance.arguments, name: (0,), result: 1}, 2)
    return list(step.unroll([alphabet, Domain(range(len(moves)))], [0, 1]).classes[0])
