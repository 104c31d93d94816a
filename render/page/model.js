// The choices made so far, and all that follows from them. Nothing here touches the document.
// A cell is one button's worth of values: `size` of them from `least` on. It shows as its `text`,
// and the language writes it as its `literal`. A choice is {cell, kind}: "fixed" or "banned".

import { Counter } from "./counting.js";
import { Flow, pick } from "./flow.js";
import { advance, ending, labelsBetween, narrowed, sweep } from "./graph.js";

export class Model {
  /** `counted` has one path for each solution. It is `graph` itself if that is deterministic. */
  constructor(layers, graph, counted) {
    Object.assign(this, { layers, graph, counted });
    layers.forEach(({ cells }, layer) => {
      for (const cell of cells) completeCell(cell, layer);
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

  get canUndo() {
    return this.history.length > 1 || this.choices.length > 0;
  }

  /** These choices replace the present ones, as one step to undo. */
  choose(choices) {
    if (!choices.length && !this.choices.length) return;
    this.history.push(choices);
    this.filter();
  }

  /** Frees a chosen cell, or makes this choice of another. */
  toggle(cell, kind) {
    const others = this.choices.filter((choice) => choice.cell !== cell);
    this.choose(others.length < this.choices.length ? others : [...others, { cell, kind }]);
  }

  /** Fixes the cells of a solution, except where the call gives nothing else. */
  fixAll(cells) {
    const open = cells.filter((cell) => cell.state === "kept" && this.layers[cell.layer].cells[1]);
    this.choose([...this.choices, ...open.map((cell) => ({ cell, kind: "fixed" }))]);
  }

  /** The choices that a page opens with have no history, and are taken back one at a time. */
  undo() {
    if (this.history.length > 1) this.history.pop();
    else this.history = [this.choices.slice(0, -1)];
    this.filter();
  }

  forgetHistory() {
    this.history = [this.choices];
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

  /** The {cell, value} of each layer, drawn uniformly among the solutions. */
  solution() {
    return this.flow.draw().map((label, layer) => {
      const cells = this.allowed[layer].filter((cell) => cell.label === label);
      const cell = pick(cells, ({ size }) => Number(size));
      const offset = (cell.size * BigInt(Math.floor(Math.random() * 2 ** 53))) >> 53n;
      return { cell, value: cell.least + offset };
    });
  }

  /**
   * Choices that leave no solution, or none with `cell`, and of which none can be spared.
   * Empty if there is none even without choices.
   *
   * One pass from left to right drops each choice without which the start still cannot meet
   * `ends`, the nodes that can finish under all the later choices.
   */
  conflict(cell = null) {
    const { graph, marks } = this;
    const open = cell ? marks.open.with(cell.layer, this.labelsOf(cell.layer, [cell])) : marks.open;
    const ends = cell ? ending(graph, open) : marks.ends;
    if (cell && ends[0]) return this.chosen[cell.layer].filter(({ kind }) => kind === "fixed");

    const reached = new Uint8Array(graph.nodes);
    reached[0] = 1;
    return this.chosen.flatMap((choices, layer) => {
      let needed = layer === cell?.layer ? [] : choices;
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

/** A name shows without its quotes, unless it would then be invisible or pass for a number. */
function completeCell(cell, layer) {
  const [least, size] = [BigInt(cell.least), BigInt(cell.size)];
  const literal =
    cell.literal ?? cell.name ?? `${least}${size > 1n ? `..${least + size - 1n}` : ""}`;
  const isPlain = cell.name && !/^[\s"]|\s$|\s\s|\p{C}|^-?\d+(\.\.-?\d+)?$/u.test(cell.name);
  Object.assign(cell, { layer, least, size, literal, text: isPlain ? cell.name : literal });
}
