"""A path through a layered graph as clauses or a unit of flow, and its totals as linear sums.

Where the label alone decides the next node, as in a window of two or a graph of one node, the
values' literals stand for the nodes. Other graphs become their forbidden words if those are few.
The rest take a Boolean for each arc, in a flow whose relaxation is the convex hull of the paths.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...runtime.core.domain import Domain, union
from .circuit import Circuit
from .layers import Arc, Move, Structure, structure_of
from .terms import LARGEST, TRUE, Term, constant, total
from .words import Word, forbidden_words

_ZERO, _AT_MOST_ONE = Domain(0), Domain.between(0, 1)


class TermLayer(NamedTuple):
    """Label k stands for the values `classes[k]` of `term`."""

    term: Term
    classes: Sequence[Domain]
    arcs: tuple[Arc, ...]


class TermDiagram(NamedTuple):
    """A trimmed graph with one last node, and the values in which each total may end."""

    layers: Sequence[TermLayer]
    endings: Sequence[Domain] = ()

    @property
    def chooses(self) -> bool:
        """Whether the terms can spell several paths, at least for a while."""
        return any(structure_of(layer.arcs).chooses for layer in self.layers)

    @property
    def size(self) -> int:
        return sum(structure_of(layer.arcs).size for layer in self.layers)


def follow(circuit: Circuit, diagram: TermDiagram, sure: bool) -> list[Term]:
    """Literals that all hold just where the terms spell a path whose totals end well.

    If that is `sure` to be required, it is posted outright. Otherwise the diagram must not choose.
    """
    path = _Path(circuit, len(diagram.endings), sure)
    structures = [structure_of(layer.arcs) for layer in diagram.layers]
    letters = list(map(path.read, diagram.layers, structures))
    words = None
    if any(structure.heads is None for structure in structures):
        words = forbidden_words(tuple(layer.arcs for layer in diagram.layers))
    if words is None:
        for structure, own in zip(structures, letters, strict=True):
            path.cross(structure, own)
    for word in words or ():
        path.avoid(word, letters)
    for gains, values in zip(path.gains, diagram.endings, strict=True):
        path.demand(total(gains), values)
    return path.literals


class _Alphabet(NamedTuple):
    """The values in each group, in any of them, and for each total with each gain."""

    groups: list[Domain]
    everything: Domain
    gains: dict[int, dict[int, Domain]]


def _alphabet(classes: Sequence[Domain], structure: Structure) -> _Alphabet:
    groups = [union([classes[label] for label in group]) for group in structure.groups]
    gains = {
        number: {gain: union([classes[k] for k in labels]) for gain, labels in by_gain.items()}
        for number, by_gain in structure.by_label.items()
    }
    return _Alphabet(groups, union(groups), gains)


class _Letters(NamedTuple):
    """The values of a layer's term in each group."""

    term: Term
    groups: Sequence[Domain]
    indicators: dict[tuple[int, ...], Term]  # of the sets of groups met so far


class _Path:
    """`nodes` has a term for each node of the present column: 1 for one of them, 0 for the rest.

    Unless the path is `sure`, a missing arc makes a literal false and leads on to node 0. So the
    terms fix every new variable, whatever they spell.
    """

    def __init__(self, circuit: Circuit, totals: int, sure: bool) -> None:
        self.circuit, self.sure = circuit, sure
        self.nodes = [TRUE]
        self.gains: list[list[Term]] = [[] for _ in range(totals)]
        self.literals: list[Term] = []
        self._alphabets: dict[tuple[int, int], _Alphabet] = {}

    def demand(self, term: Term, values: Domain) -> None:
        if self.sure:
            self.circuit.require(term, values)
        else:
            self.literals.append(self.circuit.member(term, values))

    def read(self, layer: TermLayer, structure: Structure) -> _Letters:
        """Post all that the label alone decides. Unless sure, other values form a last group."""
        circuit = self.circuit
        key = id(layer.classes), id(structure)
        if key not in self._alphabets:
            self._alphabets[key] = _alphabet(layer.classes, structure)
        groups, everything, gains = self._alphabets[key]
        if others := circuit.values(layer.term) - everything:
            self.demand(circuit.indicator(layer.term, others), _ZERO)
            if not self.sure:
                groups = [*groups, others]
        for number, by_gain in gains.items():
            self.gains[number].append(_gain(circuit, layer.term, by_gain))
        return _Letters(layer.term, groups, {})

    def avoid(self, word: Word, letters: Sequence[_Letters]) -> None:
        places = enumerate([*([group] for group in word.prefix), word.last], word.start)
        read = [self._among(letters[layer], groups) for layer, groups in places]
        self.demand(total(read), Domain.between(0, len(word.prefix)))

    def cross(self, structure: Structure, letters: _Letters) -> None:
        count = len(letters.groups)
        if move := structure.only_charge:
            self._charge(move, self._among(letters, [move.group]))
            return
        if structure.heads is None:
            self._flow(structure, [self._among(letters, [group]) for group in range(count)])
            return
        for tails, banned in structure.exclusions:
            read = self._among(letters, banned)
            self.demand(total([*(self.nodes[tail] for tail in tails), read]), _AT_MOST_ONE)
        if structure.width == 1:
            self.nodes = [TRUE]
        else:
            entering = _places((*structure.heads, 0)[:count], structure.width)
            self.nodes = [self._among(letters, groups) for groups in entering]

    def _among(self, letters: _Letters, groups: Sequence[int]) -> Term:
        key = tuple(groups)
        if key not in letters.indicators:
            values = union([letters.groups[group] for group in groups])
            letters.indicators[key] = self.circuit.indicator(letters.term, values)
        return letters.indicators[key]

    def _charge(self, move: Move, read: Term) -> None:
        """One Boolean, with the relaxation that a flow would have, keeps the solver's LP small."""
        tail, taken = self.nodes[move.tail], self.circuit.boolean()
        for slack in (tail - taken, read - taken, taken + 1 - tail - read):
            self.circuit.require(slack, Domain.between(0, LARGEST))
        self._gain_by(move, taken)
        self.nodes = [TRUE]

    def _gain_by(self, move: Move, taken: Term) -> None:
        for number, gain in enumerate(move.gains):
            if gain:
                self.gains[number].append(taken * gain)

    def _flow(self, structure: Structure, read: Sequence[Term]) -> None:
        moves = list(structure.moves)
        if not self.sure:
            known = {move[:2] for move in moves}
            pairs = ((tail, group) for tail in range(len(self.nodes)) for group in range(len(read)))
            moves += [Move(*pair, 0, ()) for pair in pairs if pair not in known]
        taken = self._taken(moves, read)
        self.demand(total(taken[len(structure.moves) :]), _ZERO)
        for move, term in zip(moves, taken, strict=True):
            self._gain_by(move, term)
        entering = _places((move.head for move in moves), structure.width)
        if structure.width == 1:
            self.nodes = [TRUE]
        else:
            self.nodes = [self.circuit.one_of([taken[k] for k in own]) for own in entering]

    def _taken(self, moves: Sequence[Move], read: Sequence[Term]) -> list[Term]:
        """A term for each move. Those of a tail add up to it, and so do those of a group."""
        circuit = self.circuit
        sums = [
            *zip(self.nodes, _places((move.tail for move in moves), len(self.nodes)), strict=True),
            *zip(read, _places((move.group for move in moves), len(read)), strict=True),
        ]
        alone = {own[0]: whole for whole, own in sums if len(own) == 1}
        taken = [alone[k] if k in alone else circuit.boolean() for k in range(len(moves))]
        for whole, own in sums:
            if len(own) > 1 or taken[own[0]] is not whole:
                circuit.require(total([*(taken[k] for k in own), whole * -1]), _ZERO)
        return taken


def _places(keys: Iterable[int], count: int) -> list[list[int]]:
    """For each number below `count`, where it occurs among the keys."""
    places: list[list[int]] = [[] for _ in range(count)]
    for place, key in enumerate(keys):
        places[key].append(place)
    return places


def _gain(circuit: Circuit, term: Term, by_gain: dict[int, Domain]) -> Term:
    """What a total gains by the label: a multiple of the term if it can be, else of literals."""
    if len(by_gain) == 1:
        return constant(*by_gain)
    if not circuit.is_spelled(term) and (line := _line(by_gain)):
        return term * line[0] + line[1]
    parts = [circuit.indicator(term, values) * gain for gain, values in by_gain.items() if gain]
    return total(parts) if parts[1:] else parts[0]


def _line(by_gain: dict[int, Domain]) -> tuple[int, int] | None:
    """The whole slope and the intercept, if the gains lie on a line over the values."""
    if any(values.size > 1 for values in by_gain.values()):
        return None
    (x0, y0), (x1, y1), *_ = points = [(values.min, gain) for gain, values in by_gain.items()]
    slope = (y1 - y0) // (x1 - x0)
    straight = all(y - y0 == slope * (x - x0) for x, y in points)
    return (slope, y0 - slope * x0) if straight else None
