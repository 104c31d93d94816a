// The exact number of solutions, and the share of them on each arc.
// `sizes[layer][label]` is how many values of that label are allowed, as a BigInt.

export function countPaths(graph, sizes, { reached, ends }) {
  let ways = [1n];
  for (let layer = 0; layer < graph.layers; layer++) {
    ways = countLayer(graph, layer, sizes[layer], reached, ends, ways);
  }
  return ends[0] ? ways.reduce((sum, more) => sum + (more ?? 0n), 0n) : 0n;
}

function countLayer(graph, layer, sizes, reached, ends, before) {
  const { source, label, target, firstNode } = graph;
  const [from, to] = [firstNode[layer], firstNode[layer + 1]];
  const after = new Array(firstNode[layer + 2] - to).fill(null);
  const small = Float64Array.from(sizes, Number); // comparing BigInts is slow
  for (let arc = graph.firstArc[layer], end = graph.firstArc[layer + 1]; arc < end; arc++) {
    const size = small[label[arc]];
    if (size === 0 || !(reached[source[arc]] & ends[target[arc]])) continue;
    const node = target[arc] - to;
    let ways = before[source[arc] - from];
    if (size !== 1) ways *= sizes[label[arc]];
    after[node] = after[node] === null ? ways : after[node] + ways;
  }
  return after;
}

// Counts outgrow a double, so a node's ways to finish are `ways` × SCALE ** `power`.
const SCALE = 2 ** 256;

/** The probability of each arc and node under a uniform solution, in arrays that are reused. */
export class Flow {
  constructor(graph) {
    this.graph = graph;
    this.ways = new Float64Array(graph.nodes);
    this.power = new Int32Array(graph.nodes);
    this.node = new Float64Array(graph.nodes);
    this.arc = new Float64Array(graph.source.length);
  }

  /** Returns the probability of each label of each layer. */
  update(sizes, { reached, ends }) {
    const { graph } = this;
    const weights = sizes.map((layer) => Float64Array.from(layer, Number));
    for (const array of [this.ways, this.power, this.node, this.arc]) array.fill(0);
    for (const node of graph.accepting) this.ways[node] = 1;
    for (let layer = graph.layers - 1; layer >= 0; layer--) {
      this.gather(layer, weights[layer], reached);
    }
    this.node[0] = ends[0];
    return weights.map((row, layer) => this.spread(layer, row));
  }

  gather(layer, weights, reached) {
    const { graph, ways, power } = this;
    const { source, label, target } = graph;
    for (let arc = graph.firstArc[layer], end = graph.firstArc[layer + 1]; arc < end; arc++) {
      const from = source[arc];
      if (!reached[from]) continue;
      let more = weights[label[arc]] * ways[target[arc]];
      if (more === 0) continue;
      const gap = power[target[arc]] - power[from];
      if (gap > 0) {
        if (ways[from] > 0) ways[from] /= SCALE ** gap;
        power[from] += gap;
      } else if (gap < 0) {
        more *= SCALE ** gap;
      }
      ways[from] += more;
      if (ways[from] > SCALE) {
        ways[from] /= SCALE;
        power[from]++;
      }
    }
  }

  spread(layer, weights) {
    const { graph, ways, power, node, arc: onArc } = this;
    const { source, label, target } = graph;
    const shares = new Float64Array(weights.length);
    for (let arc = graph.firstArc[layer], end = graph.firstArc[layer + 1]; arc < end; arc++) {
      const from = source[arc];
      const to = target[arc];
      const onward = weights[label[arc]] * ways[to];
      if (node[from] === 0 || onward === 0) continue;
      let share = (node[from] * onward) / ways[from];
      if (power[to] !== power[from]) share *= SCALE ** (power[to] - power[from]);
      node[to] += share;
      onArc[arc] = share;
      shares[label[arc]] += share;
    }
    return shares;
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
      const taken = pick(leaving, (arc) => this.arc[arc]);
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
