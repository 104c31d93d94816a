// The automaton: Graphviz's drawing in the page's colours, or else a table of its transitions.

import { add, markOnly, overflows } from "./elements.js";

const LEAST_SCALE = 0.6;

/** Fills `root`, and returns a function that lights one state, or none, and scrolls to it. */
export function showAutomaton(root, automaton) {
  const lacks = automaton ? automaton.lacks : "This call has no one automaton to draw.";
  if (lacks) root.before(add(root, "p", "lacks", lacks));
  let places = [];
  if (automaton) places = (automaton.svg ? showDrawing : showTransitions)(root, automaton);
  return (state) => {
    const found = places.filter(([name]) => name === state).map(([, element]) => element);
    markOnly(root, "active", found);
    if (found.length) scrollPanelTo(root, found[0]);
  };
}

/** Unlike `scrollIntoView`, it leaves the page where it is. */
function scrollPanelTo(root, element) {
  const [panel, box] = [root, element].map((one) => one.getBoundingClientRect());
  if (box.left < panel.left || box.right > panel.left + root.clientWidth) {
    root.scrollLeft += box.left + box.width / 2 - panel.left - root.clientWidth / 2;
  }
  if (box.top < panel.top || box.bottom > panel.top + root.clientHeight) {
    root.scrollTop += box.top + box.height / 2 - panel.top - root.clientHeight / 2;
  }
}

function showDrawing(root, { svg, states, start, colours }) {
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
  const fit = () => {
    crop(drawing, sheet, root);
    scrollPanelTo(root, places.find(([state]) => state === start)[1]);
  };
  fit();
  let width = root.offsetWidth;
  new ResizeObserver(() => {
    if (width !== root.offsetWidth) requestAnimationFrame(fit);
    width = root.offsetWidth;
  }).observe(root);
  return places;
}

/** It shrinks to fit. Before it is too small to read, it takes the whole row, and then scrolls. */
function crop(drawing, sheet, root) {
  const { x, y, width, height } = sheet.getBBox();
  drawing.setAttribute("viewBox", `${x - 6} ${y - 6} ${width + 12} ${height + 12}`);
  const pair = root.closest(".pair");
  pair.classList.toggle("stacked", LEAST_SCALE * (width + 12) > pair.clientWidth / 2 - 36);
  const fitting = Math.min(1.4, root.clientWidth / (width + 12), 300 / (height + 12));
  const scale = Math.max(LEAST_SCALE, fitting);
  drawing.setAttribute("width", Math.floor(scale * (width + 12)));
  drawing.setAttribute("height", Math.floor(scale * (height + 12)));
  root.parentNode.classList.toggle("scrolls", overflows(root));
}

function showTransitions(root, { transitions }) {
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
