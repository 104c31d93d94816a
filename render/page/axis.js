// The words round the graph: the positions above it, and the states beside their lanes.

import { textWidth } from "./elements.js";

const STRIDES = [1, 2, 7, 14, 28, 56, 112]; // whole weeks, where not every position has room

/** Each {lines, x} to write above the layers in view. A heading has the variable's name below. */
export function axisLabels(layout, layers) {
  const [first, last] = layout.visible();
  const labels = layers.slice(first, last).map(({ heading, name, position }, k) => {
    const lines = heading ? [shortened(heading, 120, "10px"), name] : ["", name];
    const half = Math.max(...lines.map((line) => textWidth(line, "10px"))) / 2 + 3;
    return { lines, half, position, x: layout.columnX(first + k + 0.5) };
  });
  const placed = labels.filter(({ position }) => position !== null);
  const needed = placed.reduce((most, { half }) => Math.max(most, 2 * half), 0) / layout.pitch;
  const stride = STRIDES.find((one) => one >= needed) ?? 112 * Math.ceil(needed / 112);
  let free = 0;
  return labels.filter(({ half, position, x }) => {
    if (position % stride || x < layout.left || x - half < free) return false;
    if (x + half - 3 > layout.width) return false;
    free = x + half;
    return true;
  });
}

/** A state's name in at most `most` lines, broken at spaces and underscores. */
export function laneLines(state, width, most) {
  const lines = [];
  for (const word of state.split(/(?<=[ _])/)) {
    const isRoom = lines.length && textWidth((lines.at(-1) + word).trim(), "12px") <= width;
    if (isRoom || lines.length === most) lines[lines.length - 1] += word;
    else lines.push(word);
  }
  return lines.map((line) => shortened(line.trim(), width, "12px"));
}

export function shortened(text, width, size) {
  const letters = [...text].slice(0, 200);
  let shown = text;
  while (letters.length && textWidth(shown, size) > width) {
    letters.pop();
    shown = `${letters.join("")}…`;
  }
  return shown;
}
