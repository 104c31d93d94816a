// Pesant's algorithm, a layer at a time. With n layers, step 0 is the start, steps 1 to n go
// forward, step n + 1 keeps the accepting nodes, and the n steps after it go backward.

import { labelsBetween } from "./graph.js";
import { joined, plural } from "./words.js";

export class Lesson {
  constructor(model, step) {
    const { layers } = model.graph;
    Object.assign(this, { model, step });
    this.forward = step <= layers;
    this.seen = Math.min(step, layers); // the last column that the forward pass has come to
    this.settled = 2 * layers + 1 - step; // the first that the backward pass has, if any
    this.layer = this.forward ? step - 1 : this.settled;
    this.supported = [];
  }

  /** The state of a cell as far as the algorithm knows. */
  stateOf(cell) {
    const { model } = this;
    const { layer, state } = cell;
    if (state !== "removed" || layer >= this.settled) return state;
    if (!model.allowed[layer].includes(cell)) return "removed";
    return layer >= this.seen || this.onArcs(layer)[cell.label] ? "kept" : "removed";
  }

  /** The labels that the forward pass finds in a layer. */
  onArcs(layer) {
    const { graph, layers, marks } = this.model;
    this.supported[layer] ??= labelsBetween(graph, layer, layers[layer].labels, marks.reached);
    return this.supported[layer];
  }

  narration() {
    const { graph, layers, marks, allowed } = this.model;
    if (this.step === 0) return "The forward pass begins at the start state. Press Next.";
    const column = this.forward ? this.seen : this.settled;
    let [reached, ending] = [0, 0];
    for (let node = graph.firstNode[column]; node < graph.firstNode[column + 1]; node++) {
      reached += marks.reached[node];
      ending += marks.reached[node] & marks.ends[node];
    }
    const part = `${ending.toLocaleString("en")} of ${plural(reached, "node")}`;
    if (this.layer === graph.layers) return `The backward pass begins: ${part} can accept.`;

    const { name } = layers[this.layer];
    const onArcs = this.onArcs(this.layer);
    const lost = allowed[this.layer]
      .filter((cell) => cell.state === "removed" && !onArcs[cell.label] === this.forward)
      .map((cell) => cell.text);
    const listed = lost.length > 8 ? plural(lost.length, "value") : joined(lost);
    const verdict = lost.length ? `No arc is left for ${listed}: removed.` : "No value is removed.";
    if (this.forward) {
      return `Forward over ${name}: its arcs reach ${plural(reached, "node")}. ${verdict}`;
    }
    const end = this.layer === 0 ? " Done: every value that is left belongs to a solution." : "";
    return `Backward over ${name}: ${part} before it can still lead to acceptance. ${verdict}${end}`;
  }
}
