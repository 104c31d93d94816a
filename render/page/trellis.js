// The canvas of the unrolled graph: panning, zooming, and pointing at nodes.

import { Layout } from "./layout.js";
import { Painter } from "./painter.js";

export class Trellis {
  /** `point(spot or null)` hears which nodes the pointer or the keyboard is on. */
  constructor(canvas, model, nodes, point) {
    Object.assign(this, { canvas, model, point });
    this.layout = new Layout(model.graph, nodes);
    this.scene = { lit: null, layer: null, lesson: null, spot: null, hidePruned: false };
    this.pointers = new Map();
    this.resize();
    new ResizeObserver(() => this.resize()).observe(canvas);
    matchMedia("(prefers-color-scheme: dark)").onchange = () => this.show();

    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
      this.pointAt(this.layout.spotAt(event.offsetX, event.offsetY));
    };
    canvas.onpointermove = (event) => this.move(event);
    canvas.onpointerup = canvas.onpointercancel = (event) => this.pointers.delete(event.pointerId);
    canvas.onpointerleave = (event) => {
      if (event.pointerType !== "touch") this.pointAt(null);
    };
    canvas.onblur = () => this.pointAt(null);
    canvas.ondblclick = (event) => this.zoomBy(2, event.offsetX, event.offsetY);
    canvas.onkeydown = (event) => this.press(event);
    canvas.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
  }

  /** Changes the scene, and paints it once before the next frame. */
  show(changes = {}) {
    Object.assign(this.scene, changes);
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      this.canvas.classList.toggle("zoomed", this.layout.zoom > 1);
      new Painter(this.canvas, this.model, this.layout, this.scene).paint();
    });
  }

  resize() {
    const { canvas } = this;
    const [width, height] = [Math.max(200, canvas.clientWidth), Math.max(100, canvas.clientHeight)];
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    canvas.getContext("2d").scale(devicePixelRatio, devicePixelRatio);
    this.layout.resize(width, height);
    this.show();
  }

  zoomBy(factor, x = this.layout.width / 2, y = this.layout.height / 2) {
    this.layout.zoomBy(factor, x, y);
    this.pointAt(null);
    this.show();
  }

  pointAt(spot) {
    const isSame = spot?.nodes[0] === this.scene.spot?.nodes[0];
    this.show({ spot });
    if (!isSame) this.point(spot);
  }

  /** One pointer drags, and two pinch. */
  move({ pointerId, offsetX: x, offsetY: y }) {
    const before = this.pointers.get(pointerId);
    if (!before) {
      const spot = this.layout.spotAt(x, y);
      if (spot?.nodes[0] !== this.scene.spot?.nodes[0]) this.pointAt(spot);
      return;
    }
    const other = [...this.pointers.values()].find((place) => place !== before);
    this.pointers.set(pointerId, [x, y]);
    if (other) {
      const apart = ([across, down]) => 1 + Math.hypot(across - other[0], down - other[1]);
      this.zoomBy(apart([x, y]) / apart(before), ...other);
    } else {
      this.layout.panBy(before[0] - x, before[1] - y);
      this.show();
    }
  }

  /** A plain turn of the wheel is left to scroll the page. */
  wheel(event) {
    if (event.ctrlKey || event.metaKey) {
      this.zoomBy(Math.exp(-event.deltaY / 200), event.offsetX, event.offsetY);
    } else if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      this.layout.panBy(event.deltaX || event.deltaY, 0);
      this.show();
    } else return;
    event.preventDefault();
  }

  press(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const factor = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key];
    if (factor) this.zoomBy(factor);
    else if (/^(Arrow|Home|End)/.test(event.key)) this.walk(event.key);
    else return;
    event.preventDefault();
  }

  walk(key) {
    const { layout } = this;
    const { layers } = this.model.graph;
    const from = this.scene.spot;
    const step = { ArrowLeft: -1, ArrowRight: 1, Home: -layers, End: layers }[key] ?? 0;
    const column = Math.max(0, Math.min(layers, (from?.column ?? layout.visible()[0]) + step));
    let spot = layout.nearest(column, from?.y ?? layout.height / 2);
    if (from && !step) {
      const spots = layout.spotsOf(column);
      const rank = spots.findIndex(({ nodes }) => nodes.includes(from.nodes[0]));
      spot = spots[rank + (key === "ArrowUp" ? -1 : 1)];
    }
    if (!spot) return;
    const top = layout.y;
    layout.reveal(column, spot.y);
    this.pointAt({ ...spot, y: spot.y + top - layout.y });
  }
}
