// The grid of positions × values. A line holds whole weeks, or whatever the headings repeat by.
// Each argument is one stop for Tab, and the arrow keys move all over the grid.

import { add, markOnly, overflows, textWidth } from "./elements.js";
import { percent } from "./words.js";

const SIGNS = { fixed: "fixed", banned: "ban", removed: "" };
const WEEK = 7;
const AT_A_YEAR = /(?<=\d{4}[-./])|(?<=[-./])(?=\d{4})/; // where a date breaks best
const GAP = 2; // between columns, as in grid.css
const [NARROWEST, WIDEST_HEADING] = [36, 92]; // in pixels. A wider heading takes more lines

export class Grid {
  /** `choose(cell, bans)` hears of clicks, and `point(cell, isOn)` of the pointer and focus. */
  constructor(root, layers, variables, { choose, point }) {
    Object.assign(this, { root, layers, choose, point });
    this.entries = []; // a variable that occurs twice has two buttons for each cell
    this.columns = layers.map(() => []);
    this.blocks = variables.map(([name, at]) => this.addArgument(name, at));
    const wrap = () => this.blocks.forEach(wrapLines);
    wrap();
    addEventListener("resize", wrap);
    new ResizeObserver(() => requestAnimationFrame(wrap)).observe(root);
    root.onkeydown = (event) => this.moveFocus(event);
  }

  /** An argument's block. Its `table` has the buttons by column; a lone variable's has one each. */
  addArgument(name, at) {
    const isSequence = Array.isArray(at);
    const row = add(this.root, "div", isSequence ? "argument sequence" : "argument");
    add(row, "h3", "", name);
    const holder = add(row, "div", "variables");
    Object.assign(holder, { tabIndex: -1, role: "group", ariaLabel: name });
    const layers = [at].flat().map((layer) => this.layers[layer]);
    const headings = isSequence ? layers.map(({ heading }) => heading) : [];
    const period = isSequence ? periodOf(headings) : 1;
    let table;
    if (isSequence) {
      table = at.map((layer, position) => this.addColumn(holder, name, layer, position, period));
      alignRows(holder, layers, table);
    } else {
      table = layers[0].cells.map((cell) => [this.addButton(holder, cell, name)]);
      this.columns[at].push(holder);
    }

    let stop = table.flat()[0];
    if (stop) stop.tabIndex = 0;
    holder.addEventListener("focusin", ({ target }) => {
      if (target === holder) {
        stop?.focus({ preventScroll: true });
        return;
      }
      stop.tabIndex = -1;
      stop = target;
      stop.tabIndex = 0;
    });

    const texts = layers.flatMap(({ cells }) => cells.map(({ text }) => text));
    const least = Math.max(NARROWEST, widest(texts, "bold 11px") + 4);
    const roomy = Math.max(least, Math.min(WIDEST_HEADING, widest(headings, "11px") + 6));
    return { holder, table, period, least, roomy };
  }

  addColumn(holder, name, layer, position, period) {
    const column = add(holder, "div", position % period ? "variable" : "variable opens");
    const { heading, cells } = this.layers[layer];
    const top = add(column, "span", "position");
    for (const piece of heading.split(AT_A_YEAR)) top.append(piece, document.createElement("wbr"));
    top.append(heading ? `\n${position}` : position);
    this.columns[layer].push(column);
    return cells.map((cell) => this.addButton(column, cell, `${name}[${position}]`));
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
    // Not on entering, which a still mouse also does when the keyboard scrolls the page under it.
    button.onpointermove = button.onfocus = () => this.point(cell, true);
    button.onpointerleave = button.onblur = (event) => {
      if (event.pointerType !== "touch") this.point(cell, false);
    };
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

  /** The layer is also brought into view, where its argument scrolls. */
  markLayer(layer) {
    const columns = this.columns[layer] ?? [];
    markOnly(this.root, "current", columns);
    for (const column of columns) {
      if (column.matches(".variable")) column.parentNode.scrollTop = column.offsetTop - 3;
    }
  }

  focusOn(cell) {
    this.entries.find((entry) => entry.cell === cell).button.focus();
  }

  moveFocus(event) {
    const { key, target } = event;
    const rank = this.blocks.findIndex(({ holder }) => holder.contains(target));
    if (rank < 0 || event.altKey || event.ctrlKey || event.metaKey) return;
    const { table, perLine } = this.blocks[rank];
    const across = table.findIndex((column) => column.includes(target));
    const jumps = { ArrowLeft: -1, ArrowRight: 1, PageUp: -perLine, PageDown: perLine };
    const jump = { ...jumps, Home: -across, End: table.length - 1 - across }[key];
    const step = { ArrowUp: -1, ArrowDown: 1 }[key];
    if (across < 0 || (jump === undefined && !step)) return;
    event.preventDefault();
    if (step) {
      const next = table[across][table[across].indexOf(target) + step];
      (next ?? this.inNextLine(rank, across, step))?.focus();
      return;
    }
    const distance = (button) => Math.abs(button.style.gridRowStart - target.style.gridRowStart);
    const way = key === "End" || (key !== "Home" && jump < 0) ? -1 : 1; // past an empty column
    let to = across + jump;
    while (table[to]?.length === 0) to += way;
    table[to]?.reduce((best, other) => (distance(other) < distance(best) ? other : best)).focus();
  }

  /** The nearest button of the line above or below, which may be another argument's. */
  inNextLine(rank, across, step) {
    const lines = this.blocks.flatMap(({ table, perLine }, block) =>
      Array.from({ length: Math.ceil(table.length / perLine) }, (_, line) => ({
        block,
        line,
        columns: table.slice(line * perLine, (line + 1) * perLine),
      })),
    );
    const { perLine } = this.blocks[rank];
    const own = Math.floor(across / perLine);
    const next = lines[lines.findIndex(({ block, line }) => block === rank && line === own) + step];
    const before = next?.columns.slice(0, (across % perLine) + 1);
    return before?.findLast((column) => column.length)?.at(step > 0 ? 0 : -1);
  }
}

function widest(texts, size) {
  return Math.ceil([...new Set(texts)].reduce((most, t) => Math.max(most, textWidth(t, size)), 0));
}

/** After how many positions the headings repeat. If they do not, a week. */
function periodOf(headings) {
  const repeatsBy = (period) => headings.every((name, k) => name === headings[k % period]);
  if (repeatsBy(1)) return WEEK;
  for (let period = 2; period <= headings.length - 2; period++) {
    if (repeatsBy(period)) return period;
  }
  return WEEK;
}

function wrapLines(block) {
  const { holder, least, roomy } = block;
  block.perLine = Math.max(1, columnsInALine(block, holder.clientWidth - 6));
  const width = `minmax(${least}px, ${roomy + 12}px)`;
  holder.style.gridTemplateColumns = `repeat(${block.perLine}, ${width})`;
  holder.parentNode.classList.toggle("scrolls", overflows(holder));
}

/** A week stays on one line, even if that must scroll. A longer period may be cut evenly. */
function columnsInALine({ table, period, least, roomy }, room) {
  const fitting = (width) => Math.floor((room + GAP) / (width + GAP));
  if (table.length <= fitting(roomy)) return table.length;
  if (period > WEEK && period > fitting(least)) {
    let columns = Math.max(1, fitting(least));
    while (period % columns) columns--;
    return 2 * columns >= fitting(least) ? columns : fitting(least);
  }
  const periods = Math.ceil(table.length / period);
  const lines = Math.ceil(periods / Math.max(1, Math.floor(fitting(roomy) / period)));
  return Math.min(table.length, period * Math.ceil(periods / lines));
}

/** Each value gets a row of its own, unless that would leave the grid mostly empty. */
function alignRows(holder, layers, table) {
  const columns = layers.map(({ cells }) => cells.map(({ least }) => least));
  const rows = [...new Set(columns.flat())].sort((a, b) => (a < b ? -1 : 1));
  const tallest = columns.reduce((most, column) => Math.max(most, column.length), 0);
  const isAligned = rows.length <= Math.max(8, 2 * tallest);
  holder.style.setProperty("--rows", Math.max(1, isAligned ? rows.length : tallest));
  for (const [across, column] of columns.entries()) {
    for (const [down, least] of column.entries()) {
      table[across][down].style.gridRowStart = 2 + (isAligned ? rows.indexOf(least) : down);
    }
  }
}
