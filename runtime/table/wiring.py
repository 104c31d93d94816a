"""From the domains of a call's arguments to the letters of its layers, and back."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import cython

from ...base.limits import exceeded, limit

if not cython.compiled:
    from ..core.domain import Domain, from_word
    from ..core.ints import Ints, zeros
    from ..core.native import ALL, as_words, bits_between, flag, i64, i64s, popcount, u64
    from ..core.sequence import Domains
    from .alphabet import Alphabet
    from .endings import Endings
    from .table import LayerTable


class Route(NamedTuple):
    """For each k below `count`, layer `layer + k * period` reads element `element + k * stride`
    of the argument number `source`."""

    source: int
    element: int
    stride: int
    layer: int
    period: int
    count: int  # pyright: ignore[reportIncompatibleMethodOverride]


class Wiring:
    """Each source has an alphabet. A layer that no route reaches reads no variable, and keeps its
    letters from `every_letter`. That is None where the layers are just the one source."""

    table: LayerTable
    names: list
    alphabets: list
    routes: Ints
    every_letter: Ints
    settling: Ints  # the layers that settle an output

    def __init__(
        self,
        table: LayerTable,
        alphabets: dict[str, Alphabet],
        lengths: list[int],
        routes: Sequence[Route],
    ) -> None:
        self.table = table
        self.names, self.alphabets = list(alphabets), list(alphabets.values())
        self.routes = Ints([word for route in routes for word in route])
        self.settling = Ints()
        in_line = all([r.element == r.layer and (r.count == 1 or r.period == 1) for r in routes])
        if in_line and lengths == [table.layers] == [sum([route.count for route in routes])]:
            return
        words: i64 = table.letter_words
        if words > 1 and table.layers * words > limit("graph_size"):
            raise exceeded("graph_size", "the letters of the layers")
        self.every_letter = zeros(table.layers * words)
        sets = as_words(self.every_letter.data)
        for layer in range(table.layers):
            kind: i64 = table.kind_of.data[layer]
            letters: i64 = table.letters.data[kind]
            for k in range((letters + 63) // 64):
                sets[layer * words + k] = (
                    ALL if 64 * k + 64 <= letters else bits_between(0, (letters - 1) & 63)
                )
            if table.settled[kind] is not None:
                self.settling.push(layer)

    def filter(self, passes: Any, arguments: dict, endings: Endings) -> dict[str, Any] | None:
        """What the passes leave of each source, or None where there is no solution."""
        alphabet: Alphabet
        if self.every_letter is None and type(arguments[self.names[0]]) is Domains:
            # The layers are one sequence. A short call would spend as long on the lists below.
            sequence: Domains = arguments[self.names[0]]
            alphabet = self.alphabets[0]
            own: Ints = alphabet.encode(sequence)
            found: flag = passes.filter(own, endings)
            return {self.names[0]: alphabet.decode(sequence, own)} if found else None
        sources = [arguments[name] for name in self.names]
        sequences = [Domains([one]) if type(one) is Domain else one for one in sources]
        encoded = []
        for k in range(len(sources)):
            alphabet = self.alphabets[k]
            encoded.append(alphabet.encode(sequences[k]))
            if self.every_letter is not None and _has_empty_set(encoded[k], alphabet.words):
                return None
        letters: Ints = self.letters(encoded)
        if not passes.filter(letters, endings):
            return None
        if self.every_letter is not None:
            self._copy(letters, encoded, True)
            self._collect_settled(letters, endings)
        kept = {}
        for k in range(len(sources)):
            alphabet = self.alphabets[k]
            left = alphabet.decode(sequences[k], encoded[k])
            kept[self.names[k]] = left if sequences[k] is sources[k] else left.tolist()[0]
        return kept

    def letters(self, encoded: list[Ints]) -> Ints:
        """The letters that each layer may read, from those of each source's elements."""
        if self.every_letter is None:
            return encoded[0]
        letters: Ints = zeros(0)
        letters.extend(self.every_letter.data, self.every_letter.size)
        self._copy(letters, encoded, False)
        return letters

    def _copy(self, letters: Ints, encoded: list, back: flag) -> flag:
        for at in range(0, self.routes.size, 6):
            route: i64s = self.routes.data + at
            sets: Ints = encoded[route[0]]
            words: i64 = self.alphabets[route[0]].words
            stride: i64 = route[2] * words
            period: i64 = route[4] * self.table.letter_words
            count: i64 = route[5]
            for word in range(words):
                own: i64s = sets.data + route[1] * words + word
                layer: i64s = letters.data + route[3] * self.table.letter_words + word
                if back:
                    for k in range(count):
                        own[k * stride] = layer[k * period]
                else:
                    for k in range(count):
                        layer[k * period] = own[k * stride]
        return True

    def _collect_settled(self, letters: Ints, endings: Endings) -> flag:
        for k in range(self.settling.size):
            layer: i64 = self.settling.data[k]
            kept = as_words(letters.data) + layer * self.table.letter_words
            output, intervals = self.table.settled[self.table.kind_of.data[layer]]
            for label in range(len(intervals)):
                if kept[label >> 6] >> (label & 63) & 1:
                    endings.note(output, intervals[label][0], intervals[label][1])
        return True


def extents(arguments: dict, names: list[str]) -> tuple:
    """Of some variable arguments, all that a table depends on, in a form that is quick to hash:
    the Domain of a `var`, and of a `var[]` its length, all the values that it can take, and
    whether it looks open."""
    found = []
    sequence: Domains
    for name in names:
        if type(arguments[name]) is Domain:
            found.append(arguments[name])
            continue
        sequence = arguments[name]
        values = (sequence.base, sequence.every) if sequence.every else sequence.union()
        found.append((sequence.count, values, _looks_open(sequence)))
    return tuple(found)


class Extent(NamedTuple):
    length: int | None  # None for a `var`
    values: Domain
    looks_open: bool


def spelt_out(extent: Any) -> Extent:
    """What one of `extents` stands for."""
    if type(extent) is Domain:
        return Extent(None, extent, True)
    length, values, looks_open = extent
    return Extent(
        length, values if type(values) is Domain else from_word(values[0], values[1]), looks_open
    )


def has_few_assignments(arguments: dict, names: list[str]) -> bool:
    """Whether some variable arguments have at most 1,024 together. An open call tells at once."""
    few: i64 = 1024
    assignments: i64 = 1
    sequence: Domains
    for name in names:
        if type(arguments[name]) is Domain:
            assignments *= min(arguments[name].size, few + 1)
            if assignments > few:
                return False
            continue
        sequence = arguments[name]
        if sequence.words is None and sequence.items is None:
            return False
        for k in range(sequence.count):
            if sequence.words is not None:
                assignments *= popcount(sequence.words.data[k])
            else:
                assignments *= min(sequence.items[k].size, few + 1)
            if assignments > few:
                return False
    return True


def _looks_open(sequence: Domains) -> flag:
    """Whether most of a few positions have a choice, so that runs reach much of a table."""
    if sequence.words is None or sequence.count == 0:
        return True
    with_choice: i64 = 0
    for k in range(9):
        word: u64 = sequence.words.data[k * sequence.count // 9]
        with_choice += word & (word - 1) != 0
    return with_choice > 4


def _has_empty_set(sets: Ints, words: i64) -> flag:
    empty: flag = False
    if words == 1:
        for at in range(sets.size):
            empty |= sets.data[at] == 0
        return empty
    for at in range(0, sets.size, words):
        some: i64 = 0
        for k in range(words):
            some |= sets.data[at + k]
        empty |= some == 0
    return empty
