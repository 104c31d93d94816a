// The exact number of solutions, as a BigInt.

const STRIDE = 16; // one column in so many keeps its numbers

/**
 * The count is the sum, over any one column, of the ways to a node times the ways on from it.
 * Both are kept, so a click costs only the layers between it and the click before.
 */
export class Counter {
  constructor(graph) {
    this.graph = graph;
    this.waysTo = [[1n]];
    this.waysOn = [];
    const last = this.blank(graph.layers);
    for (const node of graph.accepting) last[node - graph.firstNode[graph.layers]] = 1n;
    this.waysOn[graph.layers] = last;
  }

  /** `sizes[layer][label]` values are allowed. Only the layers `first` to `last` have changed. */
  count(sizes, first, last) {
    const { waysTo, waysOn } = this;
    const middle = first - (first % STRIDE);
    waysTo.length = Math.min(waysTo.length, middle + 1);
    waysOn.fill(undefined, 0, last + 1);

    let before = waysTo.at(-1);
    for (let layer = waysTo.length - 1; layer < middle; layer++) {
      before = this.cross(layer, sizes[layer], before, true);
      if ((layer + 1) % STRIDE === 0) waysTo[layer + 1] = before;
    }
    const known = waysOn.findIndex((ways, column) => ways && column >= middle);
    let after = waysOn[known];
    for (let layer = known - 1; layer >= middle; layer--) {
      after = this.cross(layer, sizes[layer], after, false);
      if (layer % STRIDE === 0) waysOn[layer] = after;
    }
    return before.reduce((sum, ways, node) => sum + (ways ?? 0n) * (after[node] ?? 0n), 0n);
  }

  /** No ways are null, since comparing BigInts is slow. */
  blank(column) {
    const { firstNode } = this.graph;
    return new Array(firstNode[column + 1] - firstNode[column]).fill(null);
  }

  /** From the ways on one side of a layer to those on its other. */
  cross(layer, sizes, known, isForward) {
    const { source, label, target, firstNode, firstArc } = this.graph;
    const [tails, heads] = isForward ? [source, target] : [target, source];
    const [from, to] = isForward ? [layer, layer + 1] : [layer + 1, layer];
    const [firstTail, firstHead] = [firstNode[from], firstNode[to]];
    const found = this.blank(to);
    const small = Float64Array.from(sizes, Number);
    for (let arc = firstArc[layer], end = firstArc[layer + 1]; arc < end; arc++) {
      const size = small[label[arc]];
      let ways = known[tails[arc] - firstTail];
      if (size === 0 || ways === null) continue;
      if (size !== 1) ways *= sizes[label[arc]];
      const node = heads[arc] - firstHead;
      found[node] = found[node] === null ? ways : found[node] + ways;
    }
    return found;
  }
}
