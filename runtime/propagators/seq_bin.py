"""The SEQ_BIN kernel inside a model, for sequences whose values lie within 64 of one another."""

from __future__ import annotations

from collections.abc import Iterable

import cython

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import as_words, flag, i32, i64
    from ..engine.engine import Engine, Propagator
    from ..engine.records import COSTLY, FAILED, LINEAR, ON_DOMAIN, STABLE, SUBSUMED
    from ..seq_bin.input import Sequence, Weights, of_words
    from ..seq_bin.passes import Passes


class SeqBinPropagator(Propagator):
    """Exact. It keeps no state between runs, so each costs one call of the kernel.

    x is not empty and lies in base..base + 63. `offset` and `scale` are as in `filter_sequence`.
    """

    weights: Weights
    x: Ints
    words: Ints
    pairs: Ints
    count: i64
    base: i64
    offset: i64
    scale: i64
    sequence: Sequence
    passes: Passes

    def __init__(
        self, weights: Weights, x: Iterable[int], base: i64, count: i64, offset: i64, scale: i64
    ) -> None:
        self.weights = weights
        self.x = Ints(x)
        self.words = zeros(self.x.size)
        self.pairs = zeros(0)
        self.count = count
        self.base = base
        self.offset = offset
        self.scale = scale
        self.idempotent = True
        self.cost = LINEAR if weights.independent else COSTLY

    def attach(self, engine: Engine) -> flag:
        for position in range(self.x.size):
            engine.subscribe(self, self.x.data[position], position, ON_DOMAIN)
            as_words(self.words.data)[position] = engine.word(self.x.data[position], self.base)
        engine.subscribe(self, self.count, self.x.size, ON_DOMAIN)
        self.sequence = of_words(self.weights, self.words, self.base)
        self.passes = Passes(self.sequence)
        return True

    def propagate(self, engine: Engine) -> i32:
        for position in range(self.x.size):
            as_words(self.words.data)[position] = engine.word(self.x.data[position], self.base)
        if not self.passes.find_totals():
            return FAILED
        reached: i64 = self.passes.totals.size
        if not self.keep_totals(engine):
            return FAILED
        if not self.passes.prune(reached):
            return SUBSUMED if reached == 1 else STABLE
        kept: Ints = self.sequence.kept_words
        for position in range(self.x.size):
            if kept.data[position] != self.words.data[position]:
                engine.keep_word(self.x.data[position], self.base, kept.data[position])
        return STABLE

    def keep_totals(self, engine: Engine) -> flag:
        """Make the totals and the domain of the count agree."""
        totals: Ints = self.passes.totals
        reached: i64 = totals.size
        low: i64 = engine.low(self.count)
        high: i64 = engine.high(self.count)
        totals.size = 0
        for k in range(reached):
            value: i64 = self.offset + self.scale * totals.data[k]
            if low <= value <= high and engine.contains(self.count, value):
                totals.data[totals.size] = totals.data[k]
                totals.size += 1
        if engine.size(self.count) == cython.cast(cython.ulonglong, totals.size):
            return True
        self.pairs.resize(2 * totals.size)
        for k in range(totals.size):
            place: i64 = k if self.scale > 0 else totals.size - 1 - k
            self.pairs.data[2 * place] = self.offset + self.scale * totals.data[k]
            self.pairs.data[2 * place + 1] = self.pairs.data[2 * place]
        return engine.keep_intervals(self.count, self.pairs.data, totals.size)
