// Pesant's algorithm, a layer at a time. With n layers, step 0 is the start, steps 1 to n go
// forward, step n + 1 keeps the accepting nodes, and the n steps after it go backward.
// Without a solution, it stops at the step that leaves no node.

import { labelsBetween } from "./graph.js";
import { cellRemark, cellWords, joined, layerWords, plural } from "./words.js";

const FAILURE = "So there is no solution, and every value is removed.";

export class Lesson {
  constructor(model, wanted) {
    const { layers } = model.graph;
    this.model = model;
    this.last = model.count ? 2 * layers + 1 : this.firstEmptyColumn();
    this.step = Math.min(wanted, this.last);
    this.isOver = this.step === this.last;
    this.forward = this.step <= layers;
    this.seen = Math.min(this.step, layers); // the last column that the forward pass has come to
    this.settled = 2 * layers + 1 - this.step; // the first that the backward pass has, if any
    this.layer = this.forward ? this.step - 1 : this.settled;
    this.supported = [];
  }

  /** One past the last, if the forward pass gets through. */
  firstEmptyColumn() {
    const { graph, marks } = this.model;
    let column = 0;
    const reachedIn = () => marks.reached.subarray(...graph.firstNode.slice(column, column + 2));
    while (column <= graph.layers && reachedIn().includes(1)) column++;
    return column;
  }

  /** The state of a cell as far as the algorithm knows. */
  stateOf(cell) {
    const { layer, state } = cell;
    if (state !== "removed" || layer >= this.settled || this.isOver) return state;
    if (!this.model.allowed[layer].includes(cell)) return "removed";
    return layer >= this.seen || this.onArcs(layer)[cell.label] ? "kept" : "removed";
  }

  /** The labels that the forward pass finds in a layer. */
  onArcs(layer) {
    const { graph, layers, marks } = this.model;
    this.supported[layer] ??= labelsBetween(graph, layer, layers[layer].labels, marks.reached);
    return this.supported[layer];
  }

  /** What the algorithm knows of a cell at this step. */
  cellRemark(cell) {
    const { model } = this;
    const { layer } = cell;
    const [name, state] = [cellWords(model, cell), this.stateOf(cell)];
    if (state === "fixed" || state === "banned") return cellRemark(model, cell, []);
    if (!model.allowed[layer].includes(cell)) return `${name} is out, as you fixed another value.`;
    if (layer < this.seen && !this.onArcs(layer)[cell.label]) {
      return `${name} was removed by the forward pass: no node that it reached can read it.`;
    }
    if (this.isOver && !model.count) return `${name} is removed, as there is no solution.`;
    if (layer >= this.seen) return `${name} is still in: the forward pass has not come to it.`;
    if (layer < this.settled) {
      return `${name} is still in: it is on an arc, and the backward pass has not come to it.`;
    }
    return state === "kept"
      ? `${name} is kept: it is on an arc that leads to acceptance.`
      : `${name} was removed by the backward pass: none of its arcs leads to acceptance.`;
  }

  /** Of the nodes of a spot: those that are `living` at this step, and their `fate` in words. */
  spotRemark({ column, nodes }) {
    const { reached, ends } = this.model.marks;
    const found = column > this.seen ? [] : nodes.filter((node) => reached[node]);
    if (!found.length) return null; // nothing is drawn there
    if (column < this.settled) {
      const what = found.length > 1 ? `${found.length} nodes here` : "it";
      return { living: found, fate: `The forward pass has reached ${what}.` };
    }
    const living = found.filter((node) => ends[node]);
    const what = found.length > 1 ? `${living.length} of ${found.length} nodes here` : "It";
    if (living.length) return { living, fate: `${what} can lead to acceptance.` };
    return { living: found, fate: "Nothing here leads to acceptance." };
  }

  narration() {
    const { graph, layers, marks, allowed, count } = this.model;
    if (this.last === 0) return `No run can start. ${FAILURE}`;
    if (this.step === 0) return "The forward pass begins at the start state. Press Next.";
    const column = this.forward ? this.seen : this.settled;
    let [reached, ending] = [0, 0];
    for (let node = graph.firstNode[column]; node < graph.firstNode[column + 1]; node++) {
      reached += marks.reached[node];
      ending += marks.reached[node] & marks.ends[node];
    }
    let end = "";
    if (this.isOver) end = count ? " Done: every value left belongs to a solution." : ` ${FAILURE}`;
    const part = `${ending.toLocaleString("en")} of ${plural(reached, "node")}`;
    if (this.layer === graph.layers) return `The backward pass begins: ${part} can accept.${end}`;

    const name = layerWords(layers[this.layer]);
    if (!reached) return `Forward over ${name}: no arc is left, and no node is reached.${end}`;
    const onArcs = this.onArcs(this.layer);
    const lost = allowed[this.layer]
      .filter((cell) => cell.state === "removed" && !onArcs[cell.label] === this.forward)
      .map((cell) => cell.text);
    const listed = lost.length > 8 ? plural(lost.length, "value") : joined(lost);
    const verdict = lost.length ? `No arc is left for ${listed}: removed.` : "No value is removed.";
    if (this.forward) {
      return `Forward over ${name}: its arcs reach ${plural(reached, "node")}. ${verdict}`;
    }
    return `Backward over ${name}: ${part} before it can still lead to acceptance. ${verdict}${end}`;
  }

  /** What the graph's lines mean at this step. Those that it does not name are not drawn. */
  key() {
    if (this.isOver && this.model.count) return { alive: "on a solution", dead: "pruned" };
    if (this.forward || this.isOver) {
      return { alive: "reached from the start", dead: this.forward ? "" : "does not accept" };
    }
    return { alive: "reached, and not yet ruled out", dead: "cannot lead to acceptance" };
  }
}
