// Where the nodes go. Each state has a lane, and its nodes spread over it in order of their
// counters. Where they would touch, they fold into one spot, until a zoom makes room.

import { textWidth } from "./elements.js";

const MOST_LANES = 10; // with more states, those of each column share its height
const LEAST_GAP = 9;
const LEAST_PITCH = 16; // closer columns are always folded
export const HEADING = 36;

export class Layout {
  constructor(graph, nodes) {
    Object.assign(this, { graph, nodes, zoom: 1, x: 0, y: 0, folded: false });
    const { states } = nodes;
    this.lanes = states.length <= MOST_LANES && states[0] ? states : [];
    this.groups = [];
  }

  resize(width, height) {
    const widths = this.lanes.map((state) => textWidth(state, "12px") + 12);
    const left = Math.ceil(Math.min(Math.max(0, ...widths), Math.max(76, width / 5)));
    const wasFitted = this.width && this.zoom === this.fittingZoom && this.zoom < 1;
    Object.assign(this, { width, height, left });
    if (wasFitted) this.zoom = this.fittingZoom;
    this.panBy(0, 0);
  }

  /** The pitch at which the whole graph is in view. */
  get fittedPitch() {
    return (this.width - this.left - 50) / Math.max(1, this.graph.layers);
  }

  /** The pitch without a zoom. A graph that must be panned anyway gets more room. */
  get usualPitch() {
    return this.fittedPitch < 34 ? 50 : this.fittedPitch;
  }

  get fittingZoom() {
    return this.fittedPitch / this.usualPitch;
  }

  /** From one column to the next. It stops growing, since zooming is for crowded columns. */
  get pitch() {
    return Math.min(Math.max(230, Math.min(this.fittedPitch, 320)), this.usualPitch * this.zoom);
  }

  get depth() {
    return (this.height - HEADING) * Math.max(1, this.zoom);
  }

  columnX(column) {
    return this.left + 25 + column * this.pitch - this.x;
  }

  panBy(right, down) {
    const length = this.graph.layers * this.pitch + this.left + 50;
    this.x = Math.max(0, Math.min(length - this.width, this.x + right));
    this.y = Math.max(0, Math.min(this.depth + HEADING - this.height, this.y + down));
  }

  /** The point (x, y) of the canvas stays where it is. */
  zoomBy(factor, x, y) {
    const column = (x - this.columnX(0)) / this.pitch;
    const part = (y - HEADING + this.y) / this.depth;
    const wanted = Math.min(4096, this.zoom * factor);
    this.zoom = wanted < 1.001 * this.fittingZoom ? this.fittingZoom : wanted;
    this.panBy(this.columnX(column) - x, part * this.depth - this.y + HEADING - y);
  }

  reveal(column, y = this.height / 2) {
    const x = this.columnX(column);
    const across = x < this.left + 20 || x > this.width - 20;
    const down = y < HEADING + 8 || y > this.height - 8;
    this.panBy(across ? x - (this.left + this.width) / 2 : 0, down ? y - this.height / 2 : 0);
  }

  /** The first and the last column that the canvas shows a part of. */
  visible() {
    const at = (x) => (x - this.columnX(0)) / this.pitch;
    const last = Math.min(this.graph.layers, Math.ceil(at(this.width)));
    return [Math.max(0, Math.floor(at(this.left))), last];
  }

  /** A column's nodes, by state. */
  groupsOf(column) {
    if (!this.groups[column]) {
      const { meaning, meanings } = this.nodes;
      const [first, end] = this.graph.firstNode.slice(column, column + 2);
      // Each node as one number that sorts by its meaning, which needs no comparing function.
      const keys = new Float64Array(end - first);
      for (let k = 0; k < keys.length; k++) keys[k] = meaning[first + k] * keys.length + k;
      const groups = [];
      for (const key of keys.sort()) {
        const node = first + (key % keys.length);
        const state = meanings[meaning[node]][0];
        if (groups.at(-1)?.state !== state) groups.push({ state, nodes: [] });
        groups.at(-1).nodes.push(node);
      }
      this.groups[column] = groups;
    }
    return this.groups[column];
  }

  /** A column's spots from the top. Each has its `nodes`, and `room` to the next one. */
  spotsOf(column) {
    const groups = this.groupsOf(column);
    const band = this.depth / (this.lanes.length || groups.length);
    const isFolded = this.folded || this.pitch < LEAST_PITCH;
    return groups.flatMap(({ state, nodes }, rank) => {
      const y = HEADING - this.y + band * ((this.lanes.length ? state : rank) + 0.5);
      const room = Math.min((0.86 * band) / nodes.length, 64 * Math.max(1, this.zoom));
      if (nodes.length > 1 && (isFolded || room < LEAST_GAP)) {
        return [{ column, y, nodes, room: band }];
      }
      const top = y - (room * (nodes.length - 1)) / 2;
      return nodes.map((node, k) => ({ column, y: top + k * room, nodes: [node], room }));
    });
  }

  spotAt(x, y) {
    const column = Math.round((x - this.columnX(0)) / this.pitch);
    if (column < 0 || column > this.graph.layers || x < this.left) return null;
    const spot = this.nearest(column, y);
    return spot && Math.hypot(spot.y - y, this.columnX(column) - x) < 18 ? spot : null;
  }

  nearest(column, y) {
    const closer = (best, spot) => (Math.abs(spot.y - y) < Math.abs(best.y - y) ? spot : best);
    const spots = this.spotsOf(column);
    return spots.length ? spots.reduce(closer) : null;
  }
}
