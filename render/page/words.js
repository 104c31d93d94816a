// Numbers, lists and the command, in words.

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

export function cellWords(model, cell, sign = "=") {
  return `${model.layers[cell.layer].name} ${sign} ${cell.text}`;
}

/** What there is to say of a cell. `blamed` are the choices that removed it. */
export function cellRemark(model, cell, blamed) {
  const name = cellWords(model, cell);
  if (cell.state === "kept") return `${name} is in ${percent(cell)} of the solutions.`;
  if (cell.state !== "removed") return `You ${cell.state} ${name}. Click it to free it.`;
  if (!blamed.length) return `${name} is in no solution of this call, even before any choice.`;
  const causes = blamed.map((one) => cellWords(model, one.cell, one.kind === "fixed" ? "=" : "≠"));
  const choices = causes.length > 1 ? "choices" : "choice";
  return `${name} is removed by your ${choices} ${joined(causes)}.`;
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

/** A list in the language's syntax, with long runs as `[item] * times`. */
function listLiteral(items) {
  const terms = [];
  let loose = [];
  for (let start = 0, end = 0; start < items.length; start = end) {
    while (items[end] === items[start]) end++;
    if (end - start < 3) {
      loose.push(...items.slice(start, end));
      continue;
    }
    if (loose.length) terms.push(`[${loose.join(", ")}]`);
    terms.push(`[${items[start]}] * ${end - start}`);
    loose = [];
  }
  if (loose.length || !terms.length) terms.push(`[${loose.join(", ")}]`);
  return terms.join(" + ");
}

/** The call under the present choices, quoted for a POSIX shell. */
export function commandLine(model, opening, variables) {
  const domain = (layer) => {
    if (!model.chosen[layer].length) return model.layers[layer].given;
    const texts = model.allowed[layer].map((cell) => cell.text);
    return texts.length === 1 ? texts[0] : `{${texts.join(", ")}}`;
  };
  const assignments = variables.map(
    ([name, at]) => `${name}=${Array.isArray(at) ? listLiteral(at.map(domain)) : domain(at)}`,
  );
  const quoted = (word) =>
    /^[\w./:=-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return [...opening, ...assignments].map(quoted).join(" ");
}
