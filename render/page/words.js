// Numbers, lists, values and nodes, in words.

export function plural(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${Number(count) === 1 ? "" : "s"}`;
}

export function joined(words) {
  return new Intl.ListFormat("en-GB").format(words);
}

/** A kept cell's share. It is rounded, but never to none, and to all only if that is so. */
export function percent({ share, alone }) {
  if (alone) return "100%";
  if (share < 0.005) return "<1%";
  return share >= 0.995 ? ">99%" : `${Math.round(100 * share)}%`;
}

export function layerWords({ name, heading }) {
  return heading ? `${name} (${heading})` : name;
}

export function cellWords(model, cell, sign = "=") {
  return `${layerWords(model.layers[cell.layer])} ${sign} ${cell.text}`;
}

export function choiceWords(model, { cell, kind }) {
  return cellWords(model, cell, kind === "fixed" ? "=" : "≠");
}

/** What there is to say of a cell. `blamed` are the choices that removed it. */
export function cellRemark(model, cell, blamed) {
  const name = cellWords(model, cell);
  if (cell.state === "kept") return `${name} is in ${percent(cell)} of the solutions.`;
  if (cell.state !== "removed") return `You ${cell.state} ${name}. Click it to free it.`;
  if (!blamed.length) return `${name} is in no solution of this call, even before any choice.`;
  const causes = blamed.map((one) => choiceWords(model, one));
  const choices = causes.length > 1 ? "choices" : "choice";
  return `${name} is removed by your ${choices} ${joined(causes)}.`;
}

/** Of the nodes of a spot: those to describe, `living` if any is, and their `fate` in words. */
export function spotRemark({ marks }, { nodes }) {
  const living = nodes.filter((node) => marks.reached[node] & marks.ends[node]);
  if (!living.length) return { living: nodes, fate: "No solution passes here." };
  if (nodes.length === 1) return { living, fate: "It is on a solution." };
  const part = `${living.length} of the ${nodes.length} nodes folded here`;
  return { living, fate: `Solutions pass through ${part}.` };
}

/** The state of a node, or of nodes folded together, with the values of each counter. */
export function nodeWords({ states, meanings, meaning }, nodes) {
  const values = new Map();
  for (const node of nodes) {
    for (const [name, value] of meanings[meaning[node]].slice(1)) {
      values.set(name, (values.get(name) ?? new Set()).add(value));
    }
  }
  const counters = [...values].map(([name, found]) => {
    const sorted = [...found].sort((a, b) => a - b);
    if (sorted.length === 1) return `${name} = ${sorted[0]}`;
    const shown = sorted.length > 6 ? [...sorted.slice(0, 4), "…", sorted.at(-1)] : sorted;
    return `${name} in {${shown.join(", ")}}`;
  });
  return { state: states[meanings[meaning[nodes[0]]][0]], counters };
}
