// Filtering and shares in one pair of passes: how likely each arc is in a uniform solution.
// The shares are doubles, but whether a node or a label is on any solution is exact.

// Counts outgrow a double, so a node's ways to finish are `ways` × SCALE ** `power`.
const SCALE = 2 ** 256;

export class Flow {
  constructor(graph) {
    this.graph = graph;
    this.reached = new Uint8Array(graph.nodes);
    this.ends = new Uint8Array(graph.nodes);
    this.ways = new Float64Array(graph.nodes);
    this.power = new Int32Array(graph.nodes);
    this.node = new Float64Array(graph.nodes);
    this.reached[0] = 1;
    for (const node of graph.accepting) this.ends[node] = this.ways[node] = 1;
  }

  /** Each layer's `shares` and `supported` labels. No size has changed after the layer `last`. */
  update(sizes, last) {
    const weights = sizes.map((layer) => Float64Array.from(layer, Number));
    this.weights = weights;
    const stale = this.graph.firstNode[last + 1];
    for (const array of [this.ends, this.ways, this.power]) array.fill(0, 0, stale);
    for (let layer = last; layer >= 0; layer--) this.gather(layer, weights[layer]);
    this.reached.fill(0, 1);
    this.node.fill(0);
    this.node[0] = this.ends[0];
    return weights.map((row, layer) => this.spread(layer, row));
  }

  gather(layer, weights) {
    const { graph, ends, ways, power } = this;
    const { source, label, target } = graph;
    for (let arc = graph.firstArc[layer], end = graph.firstArc[layer + 1]; arc < end; arc++) {
      const from = source[arc];
      const to = target[arc];
      let more = weights[label[arc]] * ways[to];
      if (more === 0) continue;
      let sum = ways[from];
      const gap = power[to] - power[from];
      if (gap > 0) {
        if (sum > 0) sum /= SCALE ** gap;
        power[from] += gap;
      } else if (gap < 0) {
        more *= SCALE ** gap;
      }
      sum += more;
      if (sum > SCALE) {
        sum /= SCALE;
        power[from]++;
      }
      ways[from] = sum;
      ends[from] = 1;
    }
  }

  /** `node` gets each node's share. A node's arcs come together, so its part is found once. */
  spread(layer, weights) {
    const { graph, reached, ways, power, node } = this;
    const { source, label, target } = graph;
    const shares = new Float64Array(weights.length);
    const supported = new Uint8Array(weights.length);
    const end = graph.firstArc[layer + 1];
    for (let arc = graph.firstArc[layer]; arc < end; ) {
      const from = source[arc];
      if (!reached[from]) {
        arc++;
        continue;
      }
      const each = node[from] / ways[from];
      const own = power[from];
      for (; arc < end && source[arc] === from; arc++) {
        const to = target[arc];
        const letter = label[arc];
        if (weights[letter] === 0) continue;
        reached[to] = 1;
        if (ways[to] === 0) continue;
        let share = each * weights[letter] * ways[to];
        if (power[to] !== own) share *= SCALE ** (power[to] - own);
        node[to] += share;
        shares[letter] += share;
        supported[letter] = 1;
      }
    }
    return { shares, supported };
  }

  /** Among the solutions through an arc's source, the share of those that take it. */
  chance(layer, arc) {
    const { graph, ways, power } = this;
    const from = graph.source[arc];
    const to = graph.target[arc];
    const through = this.weights[layer][graph.label[arc]] * ways[to];
    if (through === 0) return 0;
    const gap = power[to] - power[from];
    return (through / ways[from]) * (gap ? SCALE ** gap : 1);
  }

  /** The labels along a random solution. There must be one. */
  draw() {
    const { graph } = this;
    const labels = [];
    for (let layer = 0, node = 0; layer < graph.layers; layer++) {
      const leaving = [];
      for (let arc = graph.firstArc[layer]; arc < graph.firstArc[layer + 1]; arc++) {
        if (graph.source[arc] === node) leaving.push(arc);
      }
      const taken = pick(leaving, (arc) => this.chance(layer, arc));
      labels.push(graph.label[taken]);
      node = graph.target[taken];
    }
    return labels;
  }
}

/** A random item, in proportion to its weight. */
export function pick(items, weight) {
  const possible = items.filter((item) => weight(item) > 0);
  let left = Math.random() * possible.reduce((sum, item) => sum + weight(item), 0);
  for (const item of possible) {
    left -= weight(item);
    if (left < 0) return item;
  }
  return possible.at(-1);
}
