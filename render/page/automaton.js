// The automaton: Graphviz's drawing in the page's colours, or else a table of its transitions.

import { add, markOnly } from "./elements.js";

/** Fills `root`, and returns a function that lights one state, or none. */
export function showAutomaton(root, automaton) {
  let places = [];
  if (automaton?.svg) places = showDrawing(root, automaton);
  else if (automaton) places = showTransitions(root, automaton);
  else add(root, "p", "lacks", "This call is not that of one spec, so it has no one automaton.");
  return (state) => {
    const found = places.filter(([name]) => name === state).map(([, element]) => element);
    markOnly(root, "active", found);
  };
}

function showDrawing(root, { svg, states, colours }) {
  const drawing = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  root.append(drawing);
  drawing.setAttribute("role", "img");
  drawing.setAttribute("aria-label", `An automaton with the states ${states.join(", ")}`);
  for (const paint of ["fill", "stroke"]) {
    for (const shape of drawing.querySelectorAll(`[${paint}]`)) {
      const name = colours[shape.getAttribute(paint)];
      if (name) shape.setAttribute(paint, `var(--${name})`);
    }
  }

  // The page has its own heading, and the spec says what the key would, except for ‹marks›.
  const sheet = drawing.querySelector(".graph");
  for (const part of sheet.querySelectorAll(":scope > :not(g)")) part.remove();
  const places = [];
  for (const title of drawing.querySelectorAll("title")) {
    const node = title.parentNode;
    const state = /^s\d+_(\d+)$/.exec(title.textContent);
    if (state) places.push([states[state[1]], node]);
    if (title.textContent === "key" && !node.textContent.includes("‹")) node.remove();
    title.remove();
  }
  sheet.removeAttribute("transform");
  const fit = () => requestAnimationFrame(() => crop(drawing, sheet, root));
  new ResizeObserver(fit).observe(root.parentNode);
  return places;
}

/** It shrinks to fit, but scrolls before it is too small to read. */
function crop(drawing, sheet, root) {
  const { x, y, width, height } = sheet.getBBox();
  drawing.setAttribute("viewBox", `${x - 6} ${y - 6} ${width + 12} ${height + 12}`);
  const scale = Math.max(0.6, Math.min(1.4, root.clientWidth / (width + 12), 256 / (height + 12)));
  drawing.setAttribute("width", Math.floor(scale * (width + 12)));
  drawing.setAttribute("height", Math.floor(scale * (height + 12)));
}

function showTransitions(root, { lacks, transitions }) {
  add(root, "p", "lacks", lacks);
  const table = add(root, "table");
  return transitions.flatMap(([source, target, on]) => {
    const row = add(table, "tr");
    const [from, , to] = [source, "→", target, `on ${on}`].map((text) => add(row, "td", "", text));
    return [
      [source, from],
      [target, to],
    ];
  });
}
