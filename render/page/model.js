// The choices made so far, and all that follows from them. Nothing here touches the document.
// A cell is one button's worth of values. A choice is {cell, kind}: "fixed" or "banned".

import { Counter } from "./counting.js";
import { Flow, pick } from "./flow.js";
import { advance, ending, labelsBetween, narrowed, sweep } from "./graph.js";

export class Model {
  /** `counted` has one path for each solution. It is `graph` itself if that is deterministic. */
  constructor(layers, graph, counted) {
    Object.assign(this, { layers, graph, counted });
    layers.forEach(({ cells }, layer) => {
      for (const cell of cells) Object.assign(cell, { layer, size: BigInt(cell.size) });
    });
    this.flow = new Flow(counted);
    this.counter = new Counter(counted);
    this.sizes = [];
    this.history = [[]];
    this.filter();
  }

  get choices() {
    return this.history.at(-1);
  }

  /** Frees a chosen cell, or makes this choice of a kept one. Says whether anything changed. */
  toggle(cell, kind) {
    if (cell.state === "removed") return false;
    const others = this.choices.filter((choice) => choice.cell !== cell);
    this.history.push(cell.state === "kept" ? [...others, { cell, kind }] : others);
    this.filter();
    return true;
  }

  undo() {
    if (this.history.length > 1) this.history.pop();
    this.filter();
  }

  reset() {
    this.history.push([]);
    this.filter();
  }

  /** The cells of a layer that these choices, all of that layer, allow. */
  allowedBy(layer, choices) {
    const fixed = choices.find(({ kind }) => kind === "fixed");
    if (fixed) return [fixed.cell];
    return this.layers[layer].cells.filter((cell) => !choices.some((one) => one.cell === cell));
  }

  labelsOf(layer, cells) {
    const labels = new Uint8Array(this.layers[layer].labels);
    for (const cell of cells) if (cell.label >= 0) labels[cell.label] = 1;
    return labels;
  }

  /** Gives each cell its `state` and `share`, and counts. */
  filter() {
    const { layers, graph, counted } = this;
    this.chosen = layers.map(() => []);
    for (const choice of this.choices) this.chosen[choice.cell.layer].push(choice);
    this.allowed = this.chosen.map((choices, layer) => this.allowedBy(layer, choices));
    const open = this.allowed.map((cells, layer) => this.labelsOf(layer, cells));
    const sizes = this.allowed.map((cells, layer) => {
      const row = new Array(layers[layer].labels).fill(0n);
      for (const cell of cells) if (cell.label >= 0) row[cell.label] += cell.size;
      return row;
    });

    const isNew = (row, layer) => !this.sizes[layer]?.every((size, label) => size === row[label]);
    const [first, last] = [Math.max(0, sizes.findIndex(isNew)), sizes.findLastIndex(isNew)];
    this.sizes = sizes;
    this.count = this.counter.count(sizes, first, last);
    const found = this.flow.update(sizes, last);
    const { reached, ends } = this.flow;
    this.marks = counted === graph ? { open, reached, ends } : sweep(graph, open);

    layers.forEach(({ cells }, layer) => {
      const { shares, supported } = found[layer];
      for (const cell of cells) Object.assign(cell, { state: "removed", share: 0 });
      const kept = this.allowed[layer].filter((cell) => supported[cell.label]);
      for (const cell of kept) {
        const part = Number(cell.size) / Number(sizes[layer][cell.label]);
        cell.state = "kept";
        cell.share = shares[cell.label] * part;
        cell.alone = kept.length === 1;
      }
    });
    for (const { cell, kind } of this.choices) cell.state = kind;
  }

  /** The marks of the solutions that use a cell. */
  through(cell) {
    return narrowed(this.graph, this.marks, cell.layer, this.labelsOf(cell.layer, [cell]));
  }

  /** The marks of one solution. */
  along(cells) {
    const open = cells.map((cell) => this.labelsOf(cell.layer, [cell]));
    return sweep(this.graph, open);
  }

  /** A cell of each layer, drawn uniformly among the solutions. */
  solution() {
    return this.flow.draw().map((label, layer) => {
      const cells = this.allowed[layer].filter((cell) => cell.label === label);
      return pick(cells, (cell) => Number(cell.size));
    });
  }

  /**
   * Choices that remove a cell, none of which can be spared. Empty if it never had a solution.
   *
   * One pass from left to right drops each choice without which the start still cannot meet
   * `ends`, the nodes that can finish under all the later choices.
   */
  blame(cell) {
    const { graph } = this;
    const open = this.marks.open.with(cell.layer, this.labelsOf(cell.layer, [cell]));
    const ends = ending(graph, open);
    if (ends[0]) return this.chosen[cell.layer].filter(({ kind }) => kind === "fixed");

    const reached = new Uint8Array(graph.nodes);
    reached[0] = 1;
    return this.chosen.flatMap((choices, layer) => {
      let needed = layer === cell.layer ? [] : choices;
      let labels = open[layer];
      if (needed.length) {
        const leading = labelsBetween(graph, layer, labels.length, reached, ends);
        for (const choice of choices) {
          const others = needed.filter((other) => other !== choice);
          if (!this.allowedBy(layer, others).some(({ label }) => leading[label])) needed = others;
        }
        labels = this.labelsOf(layer, this.allowedBy(layer, needed));
      }
      advance(graph, layer, labels, reached);
      return needed;
    });
  }
}
