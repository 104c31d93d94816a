// The grid of positions × values. Each argument is one stop for Tab, and arrows move inside it.

import { add, markOnly } from "./elements.js";
import { percent } from "./words.js";

const MOVES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const LONGEST_HEADING = 10; // characters that widen a column. A longer heading is cut short
const SIGNS = { fixed: "fixed", banned: "ban", removed: "" };

export class Grid {
  /** `choose(cell, bans)` hears of clicks, and `point(cell or null)` of the pointer and focus. */
  constructor(root, layers, variables, { choose, point }) {
    Object.assign(this, { root, layers, choose, point });
    this.entries = []; // a variable that occurs twice has two buttons for each cell
    this.columns = layers.map(() => []);
    for (const [name, at] of variables) this.addArgument(name, at);
  }

  addArgument(name, at) {
    const isSequence = Array.isArray(at);
    const row = add(this.root, "div", isSequence ? "argument sequence" : "argument");
    add(row, "h3", "", name);
    const holder = add(row, "div", "variables");
    let longest = 0;
    const table = [at].flat().map((layer, position) => {
      const column = add(holder, "div", "variable");
      if (isSequence) {
        const { heading } = this.layers[layer];
        const top = add(column, "span", "position", heading ? `${heading}\n${position}` : position);
        if (heading) top.title = `${name}[${position}] (${heading})`;
        longest = Math.max(longest, Math.min(heading.length, LONGEST_HEADING));
      }
      this.columns[layer].push(column);
      return this.layers[layer].cells.map((cell) => {
        longest = Math.max(longest, cell.text.length);
        return this.addButton(column, cell, isSequence ? `${name}[${position}]` : name);
      });
    });
    if (isSequence) this.alignRows(at, table);
    holder.style.setProperty("--width", `${Math.max(38, 7 * longest + 3)}px`);

    const rows = isSequence ? table.filter((column) => column.length) : table[0].map((b) => [b]);
    let stop = rows[0]?.[0];
    if (stop) stop.tabIndex = 0;
    holder.addEventListener("focusin", ({ target }) => {
      if (target === holder) return;
      stop.tabIndex = -1;
      stop = target;
      stop.tabIndex = 0;
    });
    holder.addEventListener("keydown", (event) => moveFocus(event, rows));
  }

  /** Each value gets a row of its own, unless that would leave the grid mostly empty. */
  alignRows(layers, table) {
    const columns = layers.map((layer) => this.layers[layer].cells.map(({ least }) => least));
    const rows = [...new Set(columns.flat())].sort((a, b) => a - b);
    const tallest = Math.max(...columns.map((column) => column.length));
    const isAligned = rows.length <= Math.max(8, 2 * tallest);
    for (const [across, column] of columns.entries()) {
      for (const [down, least] of column.entries()) {
        table[across][down].style.gridRowStart = 2 + (isAligned ? rows.indexOf(least) : down);
      }
    }
  }

  addButton(column, cell, name) {
    const button = add(column, "button", "value", cell.text);
    Object.assign(button, { type: "button", tabIndex: -1, ariaLabel: `${name} = ${cell.text}` });
    const ban = (event) => {
      event.preventDefault();
      this.choose(cell, true);
    };
    button.onclick = (event) => this.choose(cell, event.shiftKey);
    button.oncontextmenu = ban;
    button.onkeydown = (event) => {
      if (/^(b|B|Delete)$/.test(event.key) && !event.ctrlKey && !event.metaKey) ban(event);
    };
    button.onpointerenter = button.onfocus = () => this.point(cell);
    button.onpointerleave = (event) => {
      if (event.pointerType !== "touch") this.point(null);
    };
    button.onblur = () => this.point(null);
    this.entries.push({ button, cell });
    return button;
  }

  /** `stateOf` gives a lesson's states, which have no shares. Only what changed is written. */
  update(stateOf) {
    for (const entry of this.entries) {
      const { button, cell } = entry;
      const state = stateOf ? stateOf(cell) : cell.state;
      const share = SIGNS[state] ?? (stateOf ? "" : percent(cell));
      if (entry.state === state && entry.share === share) continue;
      Object.assign(entry, { state, share });
      Object.assign(button.dataset, { state, share });
      button.setAttribute("aria-description", state === "kept" ? `kept ${share}` : state);
      button.style.setProperty("--part", `${stateOf ? 0 : Math.round(100 * cell.share)}%`);
    }
  }

  mark(className, cells) {
    const wanted = new Set(cells);
    const buttons = this.entries.filter(({ cell }) => wanted.has(cell)).map(({ button }) => button);
    markOnly(this.root, className, buttons);
  }

  markLayer(layer) {
    markOnly(this.root, "current", this.columns[layer] ?? []);
  }
}

function moveFocus(event, columns) {
  const across = columns.findIndex((column) => column.includes(event.target));
  const move = { ...MOVES, Home: [-Infinity, 0], End: [Infinity, 0] }[event.key];
  if (!move || across < 0) return;
  event.preventDefault();
  const nearest = (items, index) => items[Math.max(0, Math.min(items.length - 1, index))];
  const down = columns[across].indexOf(event.target);
  const column = nearest(columns, across + move[0]);
  const level = column.find(({ style }) => style.gridRowStart === event.target.style.gridRowStart);
  ((move[0] && level) || nearest(column, down + move[1])).focus();
}
