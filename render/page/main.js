// The page: it joins the model to the grid, the graph, the automaton and the controls.

import { Address } from "./address.js";
import { showAutomaton } from "./automaton.js";
import { byId } from "./elements.js";
import { readGraph, unpack } from "./graph.js";
import { Grid } from "./grid.js";
import { Lesson } from "./lesson.js";
import { Model } from "./model.js";
import { Results } from "./results.js";
import { Trellis } from "./trellis.js";
import { cellRemark, layerWords, nodeWords, plural, spotRemark } from "./words.js";

const INVITATION = "Click a value to fix it. Point at one to see its paths, or why it is removed.";
const KEY = { alive: "on a solution, and thicker on more", dead: "pruned", lit: "pointed at" };

class Page {
  constructor(data, model, nodes) {
    Object.assign(this, { data, model, nodes, drawn: null, lesson: null, pointed: null });
    this.grid = new Grid(byId("grid"), data.layers, data.arguments, {
      choose: (cell, bans) => this.choose(cell, bans || byId("banning").checked),
      point: (cell, isOn) => {
        if (isOn !== (cell === this.pointed)) this.pointAtCell(isOn ? cell : null);
      },
    });
    this.trellis = new Trellis(byId("trellis"), model, nodes, (spot) => this.pointAtSpot(spot));
    this.lightState = showAutomaton(byId("automaton"), data.automaton);
    if (!byId("spec").textContent) byId("spec").textContent = "This call has no spec to show.";
    this.address = new Address(data.layers, data.fingerprint, (choices) => {
      model.choose(choices);
      this.refresh();
    });
    this.results = new Results(model, data, {
      link: this.address.canBeShared ? () => this.address.link(model.choices) : null,
      free: (cell) => {
        this.change(() => model.toggle(cell));
        this.grid.focusOn(cell);
      },
    });
    this.connectChoices();
    this.connectGraph();
    this.connectLesson();

    // The first count is the longest. It keeps its room, so that no button moves under a click.
    const room = plural(model.count, "solution");
    byId("count").parentNode.classList.toggle("long", room.length > 40);
    byId("count").parentNode.dataset.room = room;
    this.address.read();
    model.forgetHistory();
  }

  connectChoices() {
    const { model } = this;
    const undo = () => this.change(() => model.undo());
    byId("undo").onclick = undo;
    byId("reset").onclick = () => {
      this.drawn = null;
      this.change(() => model.choose([]));
    };
    byId("solve").onclick = () => {
      Object.assign(this, { drawn: model.solution(), pointed: null });
      this.teach(false);
    };
    byId("keep").onclick = () => {
      const cells = this.drawn.map(({ cell }) => cell);
      this.drawn = null;
      this.change(() => model.fixAll(cells));
      byId("copy-solution").focus();
    };
    document.onkeydown = (event) => {
      if (event.key === "z" && (event.ctrlKey || event.metaKey) && model.canUndo) undo();
    };
  }

  connectGraph() {
    const { trellis } = this;
    const { layout } = trellis;
    const { fold, pruned, position } = this.data.opening;
    const apply = () => {
      layout.folded = byId("fold").checked;
      trellis.show({ hidePruned: byId("hide").checked });
    };
    Object.assign(byId("fold"), { checked: fold, onchange: apply });
    Object.assign(byId("hide"), { checked: !pruned, onchange: apply });
    byId("zoom-in").onclick = () => trellis.zoomBy(1.6);
    byId("zoom-out").onclick = () => trellis.zoomBy(1 / 1.6);
    byId("fit").onclick = () => trellis.zoomBy(layout.fittingZoom / layout.zoom);
    const first = this.data.layers.findIndex((layer) => layer.position === position);
    layout.panBy(position ? first * layout.pitch : 0, 0);
    apply();
  }

  connectLesson() {
    const go = (by) => {
      byId("step").valueAsNumber += by;
      this.refresh();
      this.trellis.layout.reveal(this.lesson.forward ? this.lesson.seen : this.lesson.settled);
    };
    byId("step").oninput = () => go(0);
    byId("back").onclick = () => go(-1);
    byId("next").onclick = () => go(1);
    byId("teach").onclick = () => this.teach(!this.lesson);
  }

  teach(isOn) {
    byId("lesson").hidden = !isOn;
    byId("teach").ariaPressed = isOn;
    byId("step").value = 0;
    if (isOn) this.drawn = null;
    if (isOn) this.trellis.layout.reveal(0);
    this.refresh();
  }

  /** A click on a value that shows as removed only asks why. */
  choose(cell, bans) {
    this.pointed = cell;
    if ((this.lesson?.stateOf(cell) ?? cell.state) === "removed") this.pointAtCell(cell);
    else this.change(() => this.model.toggle(cell, bans ? "banned" : "fixed"));
  }

  /** Every change that the user makes to the choices goes through here, and so to the address. */
  change(action) {
    action();
    this.address.write(this.model.choices);
    this.refresh();
  }

  /** Shows the model as it now is. A solution that was drawn stays while the choices allow it. */
  refresh() {
    const { model, grid } = this;
    const lesson = byId("lesson").hidden ? null : new Lesson(model, byId("step").valueAsNumber);
    if (this.drawn?.some(({ cell }) => !model.allowed[cell.layer].includes(cell)))
      this.drawn = null;
    const shown = this.drawn?.map(({ cell }) => cell);
    const conflict = model.count ? [] : model.conflict();
    Object.assign(this, { lesson, conflict, path: shown ? model.along(shown) : null });

    byId("count").textContent = plural(model.count, "solution");
    byId("undo").disabled = !model.canUndo;
    byId("reset").disabled = !model.choices.length && !shown;
    byId("solve").disabled = model.count === 0n;
    this.results.show(this.drawn, conflict);
    grid.update(lesson && ((cell) => lesson.stateOf(cell)));
    grid.mark("shown", shown ?? []);
    this.showLesson();
    this.pointAtCell(this.pointed, false);
  }

  showLesson() {
    const { lesson } = this;
    const key = lesson?.key() ?? (this.drawn ? { ...KEY, lit: "the solution shown" } : KEY);
    for (const line of Object.keys(KEY)) {
      Object.assign(byId(`key-${line}`), { textContent: key[line] ?? "", hidden: !key[line] });
    }
    this.grid.markLayer(lesson?.layer);
    this.trellis.show({ lesson, spot: null });
    if (!lesson) return;
    Object.assign(byId("step"), { max: lesson.last, value: lesson.step });
    byId("back").ariaDisabled = lesson.step === 0;
    byId("next").ariaDisabled = lesson.isOver;
    byId("narration").textContent = lesson.narration();
  }

  /** Just after a click its paths are not lit, which would hide what the click did. */
  pointAtCell(cell, lights = true) {
    const { model, trellis, lesson } = this;
    this.pointed = cell;
    const isExplained = cell?.state === "removed" && !lesson;
    const blamed = isExplained ? model.conflict(cell) : this.conflict;
    this.grid.mark(
      "blamed",
      blamed.map((choice) => choice.cell),
    );
    let lit = this.path;
    if (lights && !lesson && !lit && cell?.state === "fixed") lit = model.marks;
    if (lights && !lesson && !lit && cell?.state === "kept") lit = model.through(cell);
    if (cell && !lesson) trellis.layout.reveal(cell.layer + 0.5);
    trellis.show({ lit, layer: cell?.layer });
    this.say(cell && (lesson ? lesson.cellRemark(cell) : cellRemark(model, cell, blamed)));
  }

  pointAtSpot(spot) {
    const { model, lesson } = this;
    this.pointed = null;
    const remark = spot && (lesson ? lesson.spotRemark(spot) : spotRemark(model, spot));
    if (!remark) {
      this.lightState(null);
      this.say(null);
      return;
    }
    const { state, counters } = nodeWords(this.nodes, remark.living);
    const before = model.layers[spot.column - 1];
    const place = before ? `After ${layerWords(before)}` : "At the start";
    const meaning = [...(state ? [`state ${state}`] : []), ...counters].join(", ") || "a node";
    this.lightState(state);
    this.say(`${place}: ${meaning}. ${remark.fate}`);
  }

  /** A remark, or with none what the page says at rest. */
  say(remark) {
    let resting = INVITATION;
    if (this.drawn) resting = "A random solution is outlined. Keep it, or ask again for another.";
    if (this.model.count === 0n) resting = "There is no solution.";
    if (this.lesson)
      resting = "Point at a value or a node to see what is known of it at this step.";
    byId("remark").textContent = remark ?? resting;
  }
}

async function start(data) {
  const graph = await readGraph(data.graph);
  const counted = data.counted ? await readGraph(data.counted) : graph;
  const nodes = { ...data.nodes, meaning: await unpack(data.nodes.meaning) };
  return new Page(data, new Model(data.layers, graph, counted), nodes);
}

start(JSON.parse(byId("data").textContent)).catch((error) => {
  byId("remark").textContent = `This page could not start in this browser: ${error}`;
  throw error;
});
