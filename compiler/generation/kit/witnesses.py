"""Several totals beside the nodes: each value is kept for a solution that has it."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence

from .errors import LIMITS, LimitError, _exceeded
from .tables import _Arcs, _Tabled

EXACT = True

# For each column, something about each node.
_Table = list[list[int]]

# Its rank, the arcs that it takes, the state that it reaches, and the path so far.
_Choice = tuple[tuple[float, ...], _Arcs, tuple[int, int, int], int]


class _Witnesses(_Tabled):
    """Totals that only grow, and that each have an upper bound."""

    def start(self) -> bool:
        settling = _Settling(self)
        try:
            if not settling.run():
                return False
        except LimitError:
            if EXACT:
                raise
        for layer, arcs in enumerate(settling.arcs):
            left = self.layers[layer].read_by(set(arcs), self.domains[layer])
            self.change(self.domains, layer, left)
        return True

    def narrow(self, number: int, values: tuple[int, ...]) -> bool:
        """A total ties all layers together, so any value may have lost its use."""
        self.change(self.domains, number, values)
        return self.start()


class _Tolls:
    """Lagrange multipliers, which weigh the totals into one that solutions keep."""

    def __init__(self, highs: Sequence[int], steps: Sequence[int]) -> None:
        self.highs, self.steps = highs, steps
        self.weights = [0] * len(highs)
        self.forget()

    def forget(self) -> None:
        self.paths: list[Sequence[int]] = []
        self.ignored: set[int] = set()

    def of(self, sums: Iterable[int]) -> int:
        return sum(map(operator.mul, self.weights, sums))

    def learn(self, sums: Sequence[int]) -> None:
        """Take the weights under which the lightest path so far is heaviest.

        They are the duals of a matrix game, which the simplex method solves.
        """
        self.paths.append(sums)
        paths, totals = len(self.paths), range(len(sums))
        excesses = [
            [(path[t] - self.highs[t]) / self.steps[t] for path in self.paths]
            for t in totals
        ]  # fmt: skip
        # Weights on both sides of one total tell no paths apart. The slack side goes.
        if paths > 2 and len(set(map(self.of, self.paths))) == 1:
            slack = [(excesses[t][-1], t) for t in totals if self.weights[t]]
            self.ignored.update([t for _, t in sorted(slack)[:-1]])
        least = min(map(min, excesses))
        for t in self.ignored:
            excesses[t] = [least] * paths
        rows = [
            [*(e + 1 - least for e in excesses[t]), *(k == t for k in totals), 1]
            for t in totals
        ]  # fmt: skip
        rows.append([-1.0] * paths + [0.0] * (len(totals) + 1))
        for _ in range(4 * len(rows[0])):
            cost, column = min((c, k) for k, c in enumerate(rows[-1][:-1]))
            entering = [row[column] for row in rows]
            ratios = [(rows[t][-1] / e, t) for t, e in enumerate(entering) if e > 1e-9]
            if cost > -1e-12 or not ratios:
                break
            leaving = min(ratios)[1]
            pivot = [cell / entering[leaving] for cell in rows[leaving]]
            for t, times in enumerate(entering):
                rows[t] = [a - times * b for a, b in zip(rows[t], pivot, strict=True)]
            rows[leaving] = pivot
        duals = [max(rows[-1][paths + t], 0) / self.steps[t] for t in totals]
        self.weights = [round(2**14 * dual / (max(duals) or 1)) for dual in duals]


class _Settling:
    """Proves or refutes each class of values, which goes by the least of them.

    One integer holds all that a path adds up: 32 bits for each total, then some noise
    that breaks ties, then a price. With `origin` added, a total that is past its bound
    has its top bit set, which is one of the `guards`.
    """

    def __init__(self, graph: _Tabled) -> None:
        layers = zip(graph.layers, graph.domains, strict=True)
        self.arcs = [list(kind.arcs(values)) for kind, values in layers]
        self.doubts = [{some.values[0] for some in arcs} for arcs in self.arcs]
        self.widths = [1, *(kind.width for kind in graph.layers)]
        highs = [high for _, high in graph.bounds]
        self.fields = range(0, 32 * len(highs), 32)
        self.noise_at, self.price_at = self.fields.stop, self.fields.stop + 32
        self.guards = self.packed([2**31] * len(highs))
        self.origin = self.packed([2**31 - 1 - high for high in highs])
        self.far = 1 << self.price_at + 64
        distinct = {some for arcs in self.arcs for some in arcs}
        self.gains = {some: self.packed(some.gains) for some in distinct}
        rows = zip([1] * len(highs), *(some.gains for some in distinct), strict=True)
        self.tolls = _Tolls(highs, list(map(max, rows)))
        self.size = sum(len(some.targets) for arcs in self.arcs for some in arcs)
        self.budget, self.seed = 25 * LIMITS["graph_size"], 0

    def packed(self, sums: Iterable[int]) -> int:
        return sum(map(operator.lshift, sums, self.fields))

    def spend(self, work: int) -> None:
        self.budget -= work
        if self.budget < 0:
            raise _exceeded("graph_size", "a 25th of the work of this search")

    def run(self) -> bool:
        self.least, self.most = self.extremes()
        if self.least[0][0] < 0 or (self.origin + self.least[0][0]) & self.guards:
            return False
        self.judge(None)
        for layer, doubts in enumerate(self.doubts):
            while doubts:
                label = min(doubts)
                witness = self.witness(layer, label)
                for k, some in enumerate(witness or ()):
                    self.doubts[k].discard(some.values[0])
                if not witness:
                    self.refute(layer, {label})
                if not all(self.arcs):
                    return False
                if any(self.doubts):
                    self.judge(witness)
        return all(self.arcs)

    def refute(self, layer: int, labels: set[int]) -> None:
        self.doubts[layer] -= labels
        self.arcs[layer] = [a for a in self.arcs[layer] if a.values[0] not in labels]

    def extremes(self) -> tuple[_Table, _Table]:
        """The least and the most of each total from each node on; -1 at a dead end."""
        guards = self.guards

        def lesser(a: int, b: int) -> int:
            above = (a | guards) - b & guards
            return a ^ (a ^ b) & above - (above >> 31)

        least = [[-1] * width for width in self.widths[:-1]] + [[0]]
        most = [list(column) for column in least]
        for layer in reversed(range(len(self.arcs))):
            lows, highs = least[layer], most[layer]
            for some in self.arcs[layer]:
                for source, target in some.targets.items():
                    if least[layer + 1][target] >= 0:
                        low = least[layer + 1][target] + self.gains[some]
                        high = most[layer + 1][target] + self.gains[some]
                        if lows[source] >= 0:
                            low = lesser(low, lows[source])
                            high += highs[source] - lesser(high, highs[source])
                        lows[source], highs[source] = low, high
        return least, most

    def priced(
        self,
        arcs: Sequence[Sequence[_Arcs]],
        witness: Sequence[_Arcs] | None,
    ) -> list[list[tuple[_Arcs, int]]]:
        """What each adds to a path. The price is its toll, or 1 off a witness."""
        tolls = {} if witness else {a: self.tolls.of(a.gains) for a in self.gains}
        found = []
        for layer, doubts in enumerate(self.doubts):
            found.append([])
            for some in arcs[layer]:
                self.seed = (self.seed * 1664525 + 1013904223) % 2**32
                noise = (self.seed >> 29) + 8 * (some.values[0] not in doubts)
                price = some.values != witness[layer].values if witness else tolls[some]
                adds = ((price << 32) + noise << self.noise_at) + self.gains[some]
                found[-1].append((some, adds))
        return found

    def cheapest(self, priced: list[list[tuple[_Arcs, int]]], onward: bool) -> _Table:
        """The cheapest path from each node to the end, or else from the root to it."""
        self.spend(self.size)
        table = [[self.far] * width for width in self.widths]
        table[-1 if onward else 0][0] = 0
        for layer in range(len(priced))[:: -1 if onward else 1]:
            known, new = table[layer + onward], table[layer + 1 - onward]
            for some, adds in priced[layer]:
                ends = some.targets.values(), some.targets
                for near, node in zip(*ends[:: 1 if onward else -1], strict=True):
                    if (path := known[near] + adds) < new[node]:
                        new[node] = path
        return table

    def too_dear(self) -> int:
        return self.tolls.of(self.tolls.highs) + 1 << self.price_at

    def judge(self, witness: Sequence[_Arcs] | None) -> None:
        """Try the cheapest path through each arc in doubt. A high toll refutes it."""
        priced = self.priced(self.arcs, witness)
        before, after = self.cheapest(priced, False), self.cheapest(priced, True)
        too_dear = self.far if witness else self.too_dear()
        for layer, doubts in enumerate(self.doubts):
            heads, tails, hopeless = before[layer], after[layer + 1], set(doubts)
            for some, adds in priced[layer]:
                label = some.values[0]
                for source, target in some.targets.items() if label in doubts else ():
                    if (path := heads[source] + adds + tails[target]) < too_dear:
                        hopeless.discard(label)
                        if not (self.origin + path) & self.guards:
                            doubts.discard(label)
                            break
            if hopeless:
                self.refute(layer, hopeless)

    def witness(self, layer: int, label: int) -> list[_Arcs] | None:
        """A solution with this label. Better tolls and longer dives take turns."""
        arcs = list(self.arcs)
        arcs[layer] = [some for some in arcs[layer] if some.values[0] == label]
        dead: set[tuple[int, int, int]] = set()
        self.tolls.forget()
        while True:
            priced = self.priced(arcs, None)
            after = self.cheapest(priced, True)
            if after[0][0] >= self.too_dear():
                return None
            steps = (len(arcs) + 8) * (2 + (1 << len(self.tolls.paths) // 2))
            path = self.dive(self.chooser(priced, after, dead), dead, steps)
            if path is not None:
                return path or None
            sums = [after[0][0] >> field & 2**32 - 1 for field in self.fields]
            self.tolls.learn(sums)

    def chooser(
        self,
        priced: list[list[tuple[_Arcs, int]]],
        after: _Table,
        dead: set[tuple[int, int, int]],
    ) -> Callable[[int, int, int], list[_Choice]]:
        """What lists the ways on from a node, with the most promising last."""
        too_dear, guards, steps = self.too_dear(), self.guards, self.tolls.steps

        def choices(layer: int, node: int, path: int) -> list[_Choice]:
            self.spend(8 * len(priced[layer]))
            found = []
            for rank, (some, adds) in enumerate(priced[layer]):
                target, longer = some.targets.get(node), path + adds
                if target is None or longer + after[layer + 1][target] >= too_dear:
                    continue
                if (longer + self.least[layer + 1][target]) & guards:
                    continue
                # Totals that can no longer pass their bounds tell no states apart.
                worst = longer + self.most[layer + 1][target]
                over = worst & guards
                state = layer + 1, target, worst & 2 * over - (over >> 31)
                if state in dead:
                    continue
                whole, excess = longer + after[layer + 1][target], 0.0
                over = whole & guards
                while over:
                    field = over.bit_length() - 32
                    excess += ((whole >> field & 2**31 - 1) + 1) / steps[field // 32]
                    over ^= 2**31 << field
                proved = some.values[0] not in self.doubts[layer]
                found.append(((excess, proved, whole, rank), some, state, longer))
            return sorted(found, reverse=True)

        return choices

    def dive(
        self,
        choices: Callable[[int, int, int], list[_Choice]],
        dead: set[tuple[int, int, int]],
        steps: int,
    ) -> list[_Arcs] | None:
        """A solution, depth first. It is empty if there is none; None if in doubt."""
        stack = [choices(0, 0, self.origin)]
        for _ in range(steps):
            if not stack[-1]:
                stack.pop()
                if not stack:
                    return []
                if len(dead) > LIMITS["states"]:
                    dead.clear()
                dead.add(stack[-1].pop()[2])
            elif len(stack) == len(self.arcs):
                return [ways[-1][1] for ways in stack]
            else:
                _, _, (layer, node, _), path = stack[-1][-1]
                stack.append(choices(layer, node, path))
        return None
