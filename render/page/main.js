// The page: it joins the model to the grid, the graph, the automaton and the controls.

import { showAutomaton } from "./automaton.js";
import { byId } from "./elements.js";
import { readGraph, unpack } from "./graph.js";
import { Grid } from "./grid.js";
import { Lesson } from "./lesson.js";
import { Model } from "./model.js";
import { Trellis } from "./trellis.js";
import { cellRemark, commandLine, nodeWords, plural } from "./words.js";

const INVITATION = "Click a value to fix it. Point at one to see its paths, or why it is removed.";

class Page {
  constructor(data, model, nodes) {
    Object.assign(this, { data, model, nodes, solution: null, lesson: null, pointed: null });
    this.grid = new Grid(byId("grid"), data.layers, data.arguments, {
      choose: (cell, bans) => this.choose(cell, bans || byId("banning").checked),
      point: (cell) => this.pointAtCell(cell),
    });
    this.trellis = new Trellis(byId("trellis"), model, nodes, (spot) => this.pointAtSpot(spot));
    this.lightState = showAutomaton(byId("automaton"), data.automaton);
    if (!byId("spec").textContent) byId("spec").textContent = "This call has no spec to show.";
    if (!data.command) byId("command-title").textContent = "Your choices as domains";
    else if (data.command[2].endsWith(".aut")) {
      byId("command-title").append(`, once the spec is saved as ${data.command[2]}`);
    }
    this.connectChoices();
    this.connectGraph();
    this.connectLesson();
    this.refresh();

    // The first count is the longest. It keeps its room, so that no button moves under a click.
    const count = byId("count");
    count.parentNode.classList.toggle("long", count.textContent.length > 40);
    count.parentNode.dataset.room = count.textContent;
  }

  connectChoices() {
    const undo = () => {
      this.model.undo();
      this.refresh();
    };
    byId("undo").onclick = undo;
    byId("reset").onclick = () => {
      this.model.reset();
      this.refresh();
    };
    byId("solve").onclick = () => {
      this.teach(false);
      this.refresh(this.model.solution());
    };
    byId("copy").onclick = async () => {
      getSelection().selectAllChildren(byId("command"));
      try {
        await navigator.clipboard.writeText(byId("command").textContent);
        byId("copy").textContent = "Copied";
      } catch {
        byId("copy").textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl-C";
      }
    };
    document.onkeydown = (event) => {
      if (event.key === "z" && (event.ctrlKey || event.metaKey)) undo();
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
    byId("fit").onclick = () => trellis.zoomBy(1 / layout.zoom);
    const first = this.data.layers.findIndex((layer) => layer.position === position);
    layout.panBy(position ? first * layout.pitch : 0, 0);
    apply();
  }

  connectLesson() {
    const step = byId("step");
    const go = (by) => {
      step.valueAsNumber += by;
      this.refresh();
      this.trellis.layout.reveal(this.lesson.forward ? this.lesson.seen : this.lesson.settled);
    };
    step.max = 2 * this.model.graph.layers + 1;
    step.oninput = () => go(0);
    byId("back").onclick = () => go(-1);
    byId("next").onclick = () => go(1);
    byId("teach").onclick = () => {
      this.teach(!this.lesson);
      this.refresh();
      if (this.lesson) this.trellis.layout.reveal(0);
    };
  }

  teach(isOn) {
    byId("lesson").hidden = !isOn;
    byId("teach").ariaPressed = isOn;
    byId("step").value = 0;
  }

  choose(cell, bans) {
    this.pointed = cell;
    if (this.model.toggle(cell, bans ? "banned" : "fixed")) this.refresh();
    else this.pointAtCell(cell);
  }

  /** Shows the model as it now is, with the cells of a solution marked if one is given. */
  refresh(solution = null) {
    const { model, grid, data } = this;
    const lesson = byId("lesson").hidden ? null : new Lesson(model, byId("step").valueAsNumber);
    this.lesson = lesson;
    this.solution = solution && model.along(solution);

    byId("count").textContent = plural(model.count, "solution");
    byId("undo").disabled = model.history.length === 1;
    byId("reset").disabled = !model.choices.length;
    byId("solve").disabled = model.count === 0n;
    byId("command").textContent = commandLine(model, data.command ?? [], data.arguments);
    byId("copy").textContent = "Copy";
    byId("narration").textContent = lesson?.narration() ?? "";
    grid.update(lesson && ((cell) => lesson.stateOf(cell)));
    grid.mark("shown", solution ?? []);
    grid.markLayer(lesson?.layer);
    this.trellis.show({ lesson });
    this.pointAtCell(solution ? null : this.pointed, false);
  }

  /** Just after a click its paths are not lit, which would hide what the click did. */
  pointAtCell(cell, lights = true) {
    const { model, trellis, lesson } = this;
    this.pointed = cell;
    const blamed = cell?.state === "removed" ? model.blame(cell) : [];
    this.grid.mark(
      "blamed",
      blamed.map((choice) => choice.cell),
    );
    let lit = this.solution;
    if (lights && cell?.state === "fixed" && !lit) lit = model.marks;
    if (lights && cell?.state === "kept") lit = model.through(cell);
    if (cell && !lesson) trellis.layout.reveal(cell.layer + 0.5);
    trellis.show({ lit: lesson ? null : lit, layer: cell?.layer });
    this.say(cell && cellRemark(model, cell, blamed));
  }

  pointAtSpot(spot) {
    if (!spot) {
      this.lightState(null);
      this.say(null);
      return;
    }
    const { layers, marks } = this.model;
    const living = spot.nodes.filter((node) => marks.reached[node] & marks.ends[node]);
    const { state, counters } = nodeWords(this.nodes, living.length ? living : spot.nodes);
    const place = spot.column ? `After ${layers[spot.column - 1].name}` : "At the start";
    const meaning = [...(state ? [`state ${state}`] : []), ...counters].join(", ") || "a node";
    let fate = living.length ? "It is on a solution." : "No solution passes here.";
    if (living.length && spot.nodes.length > 1) {
      fate = `Solutions pass through ${living.length} of the ${spot.nodes.length} nodes folded here.`;
    }
    this.lightState(state);
    this.say(`${place}: ${meaning}. ${fate}`);
  }

  /** A remark, or with none what the page says at rest. */
  say(remark) {
    const { count, choices } = this.model;
    let resting = this.solution
      ? "A random solution is outlined. Ask again for another."
      : INVITATION;
    if (count === 0n) resting = `There is no solution.${choices.length ? " Undo a choice." : ""}`;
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
