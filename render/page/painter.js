// Painting the columns that are in view. The rest of the graph costs nothing here.

import { axisLabels, laneLines, shortened } from "./axis.js";
import { textWidth } from "./elements.js";
import { HEADING } from "./layout.js";
import { nodeWords } from "./words.js";

const [UNSEEN, DEAD, ALIVE, LIT] = [0, 1, 2, 3];
const MOST_CURVES = 700; // in a layer. Past it the faintest are left out, until a zoom
const MOST_THICK = 24; // in a layer. More are hairlines, which are clearer and far quicker
const COLOURS = ["paper", "ground", "ink", "muted", "grey", "faint", "blue", "pale-blue", "orange"];

/** `scene` has `lit` marks, a `lesson` and a `spot` pointed at, or nulls, and `hidePruned`. */
export class Painter {
  constructor(canvas, model, layout, scene) {
    Object.assign(this, { model, layout, scene, graph: model.graph });
    this.pen = canvas.getContext("2d");
    const style = getComputedStyle(canvas);
    this.colours = Object.fromEntries(COLOURS.map((c) => [c, style.getPropertyValue(`--${c}`)]));
    this.isRoomy = layout.pitch >= 12; // or else all arcs are hairlines
    this.seen = scene.lesson?.seen ?? this.graph.layers;
    this.settled = scene.lesson?.settled ?? 0;
  }

  paint() {
    const { pen, layout } = this;
    pen.clearRect(0, 0, layout.width, layout.height);
    this.paintLanes();
    const [first, last] = layout.visible();
    const columns = [];
    for (let column = first; column <= last; column++) columns.push(layout.spotsOf(column));
    const bundles = columns.slice(1).map((to, k) => this.bundles(first + k, columns[k], to));
    for (const level of [DEAD, ALIVE, LIT]) {
      if (level === DEAD && this.scene.hidePruned) continue;
      for (const [k, layer] of bundles.entries()) this.paintArcs(first + k, layer, level);
    }
    for (const [k, layer] of bundles.entries()) this.paintValues(first + k, layer);
    for (const spot of columns.flat()) {
      if (spot.y > 0 && spot.y < layout.height + 10) this.paintSpot(spot);
    }
    this.paintAxes();
  }

  nodeLevel(column, node) {
    const { reached, ends } = this.model.marks;
    if (column > this.seen) return UNSEEN;
    if (!reached[node]) return this.scene.lesson ? UNSEEN : DEAD;
    if (column >= this.settled && !ends[node]) return DEAD;
    return this.scene.lit?.reached[node] && this.scene.lit.ends[node] ? LIT : ALIVE;
  }

  /** The arcs of a layer, merged where they join the same two spots. The strongest come first. */
  bundles(layer, before, after) {
    const { graph, model } = this;
    if (layer >= this.seen) return [];
    const { source, label, target } = graph;
    const { open, reached, ends } = model.marks;
    const { lit, lesson } = this.scene;
    const flow = lesson || model.counted !== graph || !this.isRoomy ? null : model.flow;
    const first = graph.firstNode[layer];
    const spotOf = new Int32Array(graph.firstNode[layer + 2] - first);
    for (const spots of [before, after]) {
      for (const [k, { nodes }] of spots.entries()) {
        for (let i = 0; i < nodes.length; i++) spotOf[nodes[i] - first] = k;
      }
    }
    const found = new Map();
    for (let arc = graph.firstArc[layer]; arc < graph.firstArc[layer + 1]; arc++) {
      const from = source[arc];
      const to = target[arc];
      const taken = reached[from] & open[layer][label[arc]];
      if (lesson && !taken) continue;
      let level = taken && (ends[to] || layer < this.settled) ? ALIVE : DEAD;
      if (lit?.reached[from] && lit.ends[to] && lit.open[layer][label[arc]]) level = LIT;
      const key = spotOf[from - first] * after.length + spotOf[to - first];
      let bundle = found.get(key);
      if (!bundle) {
        const [start, end] = [before[spotOf[from - first]].y, after[spotOf[to - first]].y];
        bundle = { start, end, level, labels: [], share: 0 };
        found.set(key, bundle);
      }
      if (level > bundle.level) Object.assign(bundle, { level, labels: [] });
      if (this.isRoomy && level === bundle.level && bundle.labels.length < 5) {
        if (!bundle.labels.includes(label[arc])) bundle.labels.push(label[arc]);
      }
      if (flow) bundle.share += flow.node[from] * flow.chance(layer, arc);
    }
    const { height } = this.layout;
    return [...found.values()]
      .filter(({ start, end }) => Math.max(start, end) > 0 && Math.min(start, end) < height)
      .sort((a, b) => b.level - a.level || b.share - a.share)
      .slice(0, MOST_CURVES);
  }

  paintArcs(layer, bundles, level) {
    const { pen, layout, colours } = this;
    const [left, right] = [layout.columnX(layer), layout.columnX(layer + 1)];
    const bend = 0.42 * (right - left);
    pen.setLineDash(level === DEAD ? [3, 3] : []);
    pen.strokeStyle = [null, colours.grey, colours.blue, colours.orange][level];
    pen.globalAlpha = level === LIT ? 1 : this.scene.lit ? 0.36 : 0.66;
    const hairline = Math.min(1 / devicePixelRatio, layout.pitch / 12);
    const isFew = bundles.filter((one) => one.level > DEAD).length <= MOST_THICK;
    const isThick = level > DEAD && isFew && this.isRoomy;
    for (const { start, end, share } of bundles.filter((bundle) => bundle.level === level)) {
      pen.beginPath();
      pen.moveTo(left, start);
      pen.bezierCurveTo(left + bend, start, right - bend, end, right, end);
      pen.lineWidth = isThick ? (level === LIT ? 2.6 : 1.1) + 4 * share : hairline;
      pen.stroke();
      if (level !== LIT || !isThick) continue;
      pen.save(); // a double line, which shows without colour
      Object.assign(pen, { strokeStyle: colours.paper, lineWidth: 0.8 });
      pen.stroke();
      pen.restore();
    }
    pen.setLineDash([]);
    pen.globalAlpha = 1;
  }

  /** The values on the living arcs, each at the first place along its curve that is free. */
  paintValues(layer, bundles) {
    const { layout, colours } = this;
    const living = bundles.filter(({ level }) => level > DEAD);
    if (layout.pitch < 100 || living.length > 40) return;
    const taken = [];
    for (const { start, end, labels, level } of living) {
      const cells = this.model.allowed[layer].filter(({ label }) => labels.includes(label));
      const texts = cells.map(({ text }) => text);
      const words = (texts.length > 3 ? [...texts.slice(0, 3), "…"] : texts).join(", ");
      const place = [0.5, 0.3, 0.7]
        .map((t) => ({
          x: layout.columnX(layer + t * (1.26 + t * (0.52 * t - 0.78))),
          y: start + (end - start) * t * t * (3 - 2 * t),
        }))
        .find(({ x, y }) => taken.every((o) => Math.abs(o.x - x) > 40 || Math.abs(o.y - y) > 12));
      const half = textWidth(words, "11px") / 2;
      if (!place || 2 * half > layout.pitch || !this.isInView(place.x, place.y, half)) continue;
      taken.push(place);
      this.write(words, place.x, place.y, level === LIT ? colours.orange : colours.ink);
    }
  }

  paintSpot({ column, y, nodes, room }) {
    const { pen, layout, colours, scene } = this;
    let level = UNSEEN;
    const living = [];
    for (const node of nodes) {
      const own = this.nodeLevel(column, node);
      level = Math.max(level, own);
      if (own > DEAD && this.isRoomy) living.push(node);
    }
    if (level === UNSEEN || (level === DEAD && scene.hidePruned)) return;
    const x = layout.columnX(column);
    const isBox = nodes.length > 1 && level > DEAD && room > 16 && layout.pitch > 28;
    const radius = Math.max(1, Math.min(level === DEAD ? 3 : 5, room / 2.8, layout.pitch / 5));
    const [wide, high] = isBox ? [5 + 3 * `${living.length}`.length, 8] : [radius, radius];
    const colour = [null, colours.grey, colours.blue, colours.orange][level];
    const outline = (margin) => {
      const corner = margin + (nodes.length > 1 ? radius / 1.5 : radius);
      const [across, down] = [wide + margin, high + margin];
      pen.beginPath();
      pen.roundRect(x - across, y - down, 2 * across, 2 * down, corner);
      pen.stroke();
    };
    Object.assign(pen, {
      strokeStyle: colour,
      lineWidth: Math.min(level === LIT ? 3.5 : 2, layout.pitch / 4),
    });
    if (column === this.graph.layers && column >= this.settled && level > DEAD) outline(3);
    outline(0);
    pen.fillStyle = level === DEAD ? colours.paper : isBox ? colours["pale-blue"] : colour;
    pen.fill();
    if (isBox && this.isInView(x, y, wide - 4)) {
      this.write(living.length, x, y + 0.5, colours.ink, { halo: false, size: 10 });
    }
    if (scene.spot?.nodes[0] === nodes[0]) {
      Object.assign(pen, { strokeStyle: colours.ink, lineWidth: 2 });
      outline(5);
    }
    if (level > DEAD && layout.pitch >= 150 && room >= 30) this.paintMeaning(living, x, y - high);
  }

  paintMeaning(nodes, x, y) {
    const { layout } = this;
    const { state, counters } = nodeWords(layout.nodes, nodes);
    const words = [...(layout.lanes.length || !state ? [] : [state]), ...counters].join(", ");
    const shown = shortened(words, Math.min(layout.pitch - 8, layout.width - layout.left), "10px");
    const half = textWidth(shown, "10px") / 2;
    const middle = Math.max(layout.left + half, Math.min(layout.width - half, x));
    if (this.isInView(x, y - 9, 0))
      this.write(shown, middle, y - 9, this.colours.muted, { size: 10 });
  }

  /** Whether a line of text, `half` as wide to either side, would show whole. */
  isInView(x, y, half) {
    const { left, width, height } = this.layout;
    return x - half >= left && x + half <= width && y >= HEADING + 5 && y <= height - 5;
  }

  paintLanes() {
    const { pen, layout, colours } = this;
    const band = layout.depth / layout.lanes.length;
    pen.fillStyle = colours.ground;
    for (let lane = 0; lane < layout.lanes.length; lane += 2) {
      pen.fillRect(0, HEADING - layout.y + lane * band, layout.width, band);
    }
    const layer = this.scene.lesson?.layer ?? this.scene.layer;
    if (this.model.layers[layer]) {
      Object.assign(pen, { fillStyle: colours.orange, globalAlpha: 0.12 });
      pen.fillRect(layout.columnX(layer), 0, Math.max(3, layout.pitch), layout.height);
      pen.globalAlpha = 1;
    }
  }

  paintAxes() {
    const { pen, layout, colours } = this;
    pen.clearRect(0, 0, layout.width, HEADING);
    pen.clearRect(0, 0, layout.left, layout.height);
    for (const { lines, x } of axisLabels(layout, this.model.layers)) {
      this.write(lines[0], x, 8, colours.ink, { halo: false, size: 10 });
      this.write(lines[1], x, 21, colours.muted, { halo: false, size: 10 });
    }
    this.paintExtent();
    const band = layout.depth / layout.lanes.length;
    for (const [lane, state] of layout.lanes.entries()) {
      const top = Math.max(HEADING, HEADING - layout.y + lane * band);
      const bottom = Math.min(layout.height, HEADING - layout.y + (lane + 1) * band);
      if (bottom - top < 13) continue;
      const lines = laneLines(state, layout.left - 6, Math.floor((bottom - top) / 13));
      for (const [k, line] of lines.entries()) {
        const y = (top + bottom) / 2 + 13 * (k - (lines.length - 1) / 2);
        this.write(line, layout.left / 2, y, colours.ink, { halo: false, size: 12 });
      }
    }
  }

  /** A bar under the axis shows which part of a long graph is in view. */
  paintExtent() {
    const { pen, layout, colours } = this;
    const room = layout.width - layout.left;
    const scale = room / (this.graph.layers * layout.pitch + 50);
    if (scale > 0.999) return;
    pen.fillStyle = colours.faint;
    pen.fillRect(layout.left, HEADING - 6, room, 4);
    pen.fillStyle = colours.blue;
    pen.fillRect(layout.left + layout.x * scale, HEADING - 6, Math.max(4, room * scale), 4);
  }

  write(words, x, y, colour, { halo = true, size = 11 } = {}) {
    const { pen } = this;
    Object.assign(pen, { font: `${size}px system-ui, sans-serif`, fillStyle: colour });
    Object.assign(pen, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });
    Object.assign(pen, { strokeStyle: this.colours.paper, lineWidth: 4 });
    if (halo) pen.strokeText(words, x, y);
    pen.fillText(words, x, y);
  }
}
