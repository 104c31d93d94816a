"""The cost-regular constraint (Demassey, Pesant and Rousseau, 2006), kept between removals."""

from __future__ import annotations

from collections.abc import Iterable

import cython

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import HIGHEST, LOWEST, flag, i32, i64, label_of, source_of, target_of
    from ..costs.names import DOUBTFUL, THINNED, UNREACHED
    from ..costs.offers import Offers
    from ..engine.engine import Engine, Propagator
    from ..engine.records import COSTLY, FAILED, ON_BOUNDS, ON_DOMAIN, STABLE
    from ..graph.layered import LayeredGraph


class CostRegular(Propagator):
    """The `variables` spell a path whose costs add up to `total`. A layer may read none, as -1.

    An offer stays while, through one of its arcs, the shortest path is within the total's upper
    bound and the longest within its lower bound. Where only one bound binds, that is exact for the
    variables, whose values must all belong to offers. A change is carried from its layer only as
    far as it alters the sums.

    The cells hold the bounds last `checked`, which offers are `alive`, and for each node the span
    of the sums `before` it and `after` it.
    """

    offers: Offers
    variables: Ints
    marks: Ints
    scratch: Ints
    total: i64
    total_layer: i64  # where the total is itself read, or -1
    checked: i64
    alive: i64
    before: i64
    after: i64

    def __init__(self, offers: Offers, variables: Iterable[int], total: i64) -> None:
        self.offers, self.variables, self.total = offers, Ints(variables), total
        if self.variables.size != offers.graph.layers:
            raise ValueError("each layer needs a variable, or -1")
        self.marks, self.scratch = zeros(self.variables.size), zeros(0)
        read = self.variables.tolist()
        self.total_layer = read.index(total) if total in read else -1
        self.idempotent = True
        self.cost = COSTLY

    def attach(self, engine: Engine) -> flag:
        graph: LayeredGraph = self.offers.graph
        nodes: i64 = graph.first_node.data[graph.layers + 1]
        self.checked = engine.new_cells(3, 0)  # the third says that there has been a first run
        self.alive = engine.new_cells(self.offers.costs.size, 1)
        self.before = engine.new_cells(2 * nodes, 0)
        self.after = engine.new_cells(2 * nodes, 0)
        ends = engine.cells.data + self.after + 2 * graph.first_node.data[graph.layers]
        self.offers.set_ends(ends)
        for layer in range(graph.layers):
            if self.variables.data[layer] >= 0:
                engine.subscribe(self, self.variables.data[layer], layer, ON_DOMAIN)
        return engine.subscribe(self, self.total, graph.layers, ON_BOUNDS)

    def propagate(self, engine: Engine) -> i32:
        layers: i64 = self.variables.size
        fresh: flag = not engine.cell(self.checked + 2)
        for layer in range(layers):
            self.marks.data[layer] = THINNED if fresh else 0
        if fresh:
            engine.store(self.checked + 2, 1)
        layer = self.next_changed()
        while layer >= 0:
            self._notice(engine, layer)
            layer = self.next_changed()
        thinned: flag = True
        while thinned:
            self._sweep(engine, True)
            self._sweep(engine, False)
            if not self._bound_total(engine):
                return FAILED
            thinned = False
            for layer in range(layers):
                doubtful: flag = self.marks.data[layer] != 0
                self.marks.data[layer] = 0
                if doubtful and self._prune(engine, layer) == FAILED:
                    return FAILED
                if layer == self.total_layer:
                    self._notice(engine, layer)
                thinned = thinned or self.marks.data[layer] != 0
        return STABLE

    def _notice(self, engine: Engine, layer: i64) -> flag:
        """Drop the offers of a layer that have lost all their values."""
        if layer == self.variables.size or self.variables.data[layer] < 0:
            return False
        offers: Offers = self.offers
        pairs = offers.pairs.data
        for offer in range(offers.of_layer(layer)[0], offers.end(layer)):
            if not engine.cell(self.alive + offer):
                continue
            for k in range(offers.first_pair.data[offer], offers.first_pair.data[offer + 1], 2):
                if engine.meets(self.variables.data[layer], pairs[k], pairs[k + 1]):
                    break
            else:
                engine.store(self.alive + offer, 0)
                self.marks.data[layer] |= THINNED
        return True

    def _sweep(self, engine: Engine, forward: flag) -> flag:
        """Bring the spans on one side of the nodes up to date."""
        graph: LayeredGraph = self.offers.graph
        spans: i64 = self.before if forward else self.after
        cells = engine.cells.data
        moved: flag = False
        for step in range(graph.layers):
            layer: i64 = step if forward else graph.layers - 1 - step
            if not moved and not self.marks.data[layer] & THINNED:
                continue
            self.marks.data[layer] |= DOUBTFUL
            near: i64 = spans + 2 * graph.first_node.data[layer + 1 - forward]
            far: i64 = spans + 2 * graph.first_node.data[layer + forward]
            words: i64 = 2 * graph.width(layer + forward)
            self.scratch.reserve(words)
            self.offers.carry(layer, cells + self.alive, cells + near, self.scratch.data, forward)
            moved = False
            for k in range(words):
                if cells[far + k] != self.scratch.data[k]:
                    moved = engine.store(far + k, self.scratch.data[k])
        return True

    def _bound_total(self, engine: Engine) -> flag:
        """Narrow the total. A bound of its own that has moved puts every layer in doubt."""
        least: i64 = engine.cell(self.after)
        most: i64 = engine.cell(self.after + 1)
        if least == UNREACHED or not engine.set_bounds(self.total, least, most):
            return False
        low: i64 = engine.low(self.total) if engine.low(self.total) > least else LOWEST
        high: i64 = engine.high(self.total) if engine.high(self.total) < most else HIGHEST
        if low > engine.cell(self.checked) or high < engine.cell(self.checked + 1):
            for layer in range(self.marks.size):
                self.marks.data[layer] |= DOUBTFUL
        engine.store(self.checked, low)
        return engine.store(self.checked + 1, high)

    def _prune(self, engine: Engine, layer: i64) -> i32:
        offers: Offers = self.offers
        pairs, first = offers.pairs.data, offers.of_layer(layer)[0]
        variable: i64 = self.variables.data[layer]
        self._find_supports(engine, layer)
        for offer in range(first, offers.end(layer)):
            if self.scratch.data[offer - first] or not engine.cell(self.alive + offer):
                continue
            engine.store(self.alive + offer, 0)
            self.marks.data[layer] |= THINNED
            for k in range(offers.first_pair.data[offer], offers.first_pair.data[offer + 1], 2):
                if variable >= 0 and not engine.remove_between(variable, pairs[k], pairs[k + 1]):
                    return FAILED
        return STABLE

    def _find_supports(self, engine: Engine, layer: i64) -> flag:
        """Set `scratch` to 1 for each offer of the layer that has a support."""
        graph: LayeredGraph = self.offers.graph
        first, costs, cells = self.offers.of_layer(layer), self.offers.costs.data, engine.cells.data
        low, high = cells[self.checked], cells[self.checked + 1]
        before = cells + self.before + 2 * graph.first_node.data[layer]
        after = cells + self.after + 2 * graph.first_node.data[layer + 1]
        self.scratch.resize(0)
        self.scratch.resize(self.offers.end(layer) - first[0])
        for k in range(graph.first_arc.data[layer], graph.first_arc.data[layer + 1]):
            arc: i64 = graph.arcs.data[k]
            head, tail = before + 2 * source_of(arc), after + 2 * target_of(arc)
            if head[0] == UNREACHED or tail[0] == UNREACHED:
                continue
            for offer in range(first[label_of(arc)], first[label_of(arc) + 1]):
                if head[0] + tail[0] + costs[offer] <= high:
                    self.scratch.data[offer - first[0]] |= head[1] + tail[1] + costs[offer] >= low
        return True
