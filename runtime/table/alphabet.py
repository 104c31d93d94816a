"""From the domains of a sequence to sets of letters, and back."""

from __future__ import annotations

from bisect import bisect_left

import cython

from ..core.domain import union

if not cython.compiled:
    from ..core.domain import Domain
    from ..core.ints import Ints, zeros
    from ..core.native import (
        ALL,
        ONE,
        as_words,
        flag,
        i64,
        leading_zeros,
        memcpy,
        trailing_zeros,
        u64,
        u64s,
    )
    from ..core.sequence import Domains, packed


class Codec:
    """For packed domains: tables from each byte of a value set to letters, and the reverse.

    It is `plain` where letter k is bit k alone, for the bits in `known`.
    """

    letters_of: Ints
    values_of: Ints
    plain: flag
    known: u64

    def __init__(self, classes: list[Domain], base: i64) -> None:
        letters: Ints = zeros(64)
        values: Ints = zeros(64)
        self.plain = True
        letter: i64
        domain: Domain
        for letter, domain in enumerate(classes):
            word: u64 = domain.word(base)
            as_words(values.data)[letter] = word
            self.plain = self.plain and word == ONE << letter
            self.known |= word
            while word:
                as_words(letters.data)[trailing_zeros(word)] = ONE << letter
                word &= word - 1
        self.letters_of = zeros(8 * 256)
        self.values_of = zeros(8 * 256)
        _by_bytes(as_words(letters.data), as_words(self.letters_of.data))
        _by_bytes(as_words(values.data), as_words(self.values_of.data))


class Alphabet:
    """Letter k stands for `classes[k]`. A set of letters takes `words` words."""

    classes: list
    pieces: list
    words: i64
    codecs: dict

    def __init__(self, classes: list[Domain]) -> None:
        self.classes = classes
        self.pieces = sorted(
            [(high, low, k) for k, one in enumerate(classes) for low, high in one.intervals]
        )
        self.words = max(1, (len(classes) + 63) // 64)
        self.codecs = {}

    def _codec(self, base: i64) -> Codec:
        codec = self.codecs.get(base)
        if codec is None:
            codec = Codec(self.classes, base)
            self.codecs = {0: self.codecs.get(0), base: codec}
        return codec

    def encode(self, domains: Domains) -> Ints:
        letters: Ints = zeros(domains.count * self.words)
        sets = as_words(letters.data)
        position: i64
        if domains.words is not None and self.words == 1:
            codec: Codec = self._codec(domains.base)
            values = as_words(domains.words.data)
            known: u64 = codec.known
            if codec.plain:
                for position in range(letters.size):
                    sets[position] = values[position] & known
            else:
                table = as_words(codec.letters_of.data)
                _translate(table, values, sets, domains.count, domains.every)
            return letters
        first_seen: dict = {}
        for position, domain in enumerate(domains.tolist()):
            earlier: i64 = first_seen.setdefault(domain.intervals, position)
            if earlier < position:
                memcpy(sets + position * self.words, sets + earlier * self.words, 8 * self.words)
                continue
            for low, high in domain.intervals:
                at: i64 = bisect_left(self.pieces, (low,))
                while at < len(self.pieces) and self.pieces[at][1] <= high:
                    letter: i64 = self.pieces[at][2]
                    sets[position * self.words + (letter >> 6)] |= ONE << (letter & 63)
                    at += 1
        return letters

    def decode(self, domains: Domains, letters: Ints) -> Domains:
        """The values of `domains` that the letters stand for. It takes `letters` over."""
        sets = as_words(letters.data)
        position: i64
        if domains.words is not None and self.words == 1:
            codec: Codec = self._codec(domains.base)
            if not codec.plain:
                every: u64 = ALL >> (64 - max(1, len(self.classes)))
                _translate(as_words(codec.values_of.data), sets, sets, domains.count, every)
                values = as_words(domains.words.data)
                for position in range(letters.size):
                    sets[position] &= values[position]
            return packed(letters, domains.base, domains.columns)
        known: dict = {}
        kept = []
        for position, domain in enumerate(domains.tolist()):
            own = sets + position * self.words
            key = (domain.intervals, tuple([own[k] for k in range(self.words)]))
            if key not in known:
                chosen = []
                for k in range(self.words):
                    word: u64 = own[k]
                    while word:
                        chosen.append(self.classes[64 * k + trailing_zeros(word)])
                        word &= word - 1
                known[key] = domain & union(chosen)
            kept.append(known[key])
        return Domains(kept, domains.columns)


def _by_bytes(single: u64s, table: u64s) -> None:
    """From the image of each of 64 bits, that of each value of each of the 8 bytes."""
    for chunk in range(8):
        row = table + 256 * chunk
        for byte in range(1, 256):
            row[byte] = row[byte & (byte - 1)] | single[8 * chunk + trailing_zeros(byte)]


def _translate(table: u64s, source: u64s, target: u64s, count: i64, every: u64) -> None:
    chunks: i64 = 8 - leading_zeros(every | 1) // 8
    for position in range(count):
        word: u64 = source[position]
        image: u64 = table[word & 255]
        for chunk in range(1, chunks):
            image |= table[256 * chunk + ((word >> (8 * chunk)) & 255)]
        target[position] = image
