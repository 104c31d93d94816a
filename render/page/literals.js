// The choices and a solution as text for other programs: a shell, Python or a spreadsheet.
// `variables` has each argument's [name, layer], or [name, layers] for a sequence.

/** Each argument as [name, text], where `textOf(layer)` writes a variable and `listOf` a list. */
function written(variables, textOf, listOf) {
  return variables.map(([name, at]) => [
    name,
    Array.isArray(at) ? listOf(at.map(textOf)) : textOf(at),
  ]);
}

const plainList = (items) => `[${items.join(", ")}]`;

/** A list with long runs as `[item] * times`, which the language and Python both read. */
function shortList(items) {
  const terms = [];
  let loose = [];
  for (let start = 0, end = 0; start < items.length; start = end) {
    while (items[end] === items[start]) end++;
    if (end - start < 3) {
      loose.push(...items.slice(start, end));
      continue;
    }
    if (loose.length) terms.push(plainList(loose));
    terms.push(`[${items[start]}] * ${end - start}`);
    loose = [];
  }
  if (loose.length || !terms.length) terms.push(plainList(loose));
  return terms.join(" + ");
}

/** The values of cells as [low, high], with neighbours joined. */
function runsOf(cells) {
  const runs = [];
  for (const { least, size } of cells) {
    if (runs.at(-1)?.[1] === least - 1n) runs.at(-1)[1] += size;
    else runs.push([least, least + size - 1n]);
  }
  return runs;
}

const isNamed = ({ name }) => name !== undefined;

function shellDomain(cells) {
  const runs = runsOf(cells.filter((cell) => !isNamed(cell)));
  const texts = [
    ...cells.filter(isNamed).map(({ literal }) => literal),
    ...runs.map(([low, high]) => (low === high ? `${low}` : `${low}..${high}`)),
  ];
  return texts.length === 1 ? texts[0] : `{${texts.join(", ")}}`;
}

function pythonDomain(cells) {
  const runs = runsOf(cells);
  if (!runs.length) return "[]";
  if (cells.length <= 12 && cells.every(({ size }) => size === 1n)) {
    const texts = cells.map((cell) => (isNamed(cell) ? JSON.stringify(cell.name) : cell.least));
    return texts.length === 1 ? `${texts[0]}` : `{${texts.join(", ")}}`;
  }
  if (runs.length === 1) return `range(${runs[0][0]}, ${runs[0][1] + 1n})`;
  return `treille.Domain.from_intervals(${plainList(runs.map((run) => `(${run.join(", ")})`))})`;
}

/** For a POSIX shell. */
function shellWords(words) {
  const quoted = (word) =>
    /^[\w./:=-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return words.map(quoted).join(" ");
}

/** The call under the present choices. A spec follows it as a here-document. */
export function commandLine(model, variables, { words, spec }) {
  const domain = (layer) =>
    model.chosen[layer].length ? shellDomain(model.allowed[layer]) : model.layers[layer].given;
  const assignments = written(variables, domain, shortList).map((pair) => pair.join("="));
  const line = shellWords([...words, ...assignments]);
  if (spec === null) return line;
  let end = "END";
  while (spec.split("\n").includes(end)) end += "_";
  return `${line} <<'${end}'\n${spec}\n${end}\n`;
}

/** The domains under the present choices, as a dict by argument name. */
export function pythonDomains(model, variables) {
  const items = written(variables, (layer) => pythonDomain(model.allowed[layer]), shortList);
  return `{${items.map(([name, text]) => `${JSON.stringify(name)}: ${text}`).join(", ")}}`;
}

/** As `treille check` takes it. `values` has each layer's {cell, value}. */
export function solutionWords(values, variables) {
  const literal = (layer) => {
    const { cell, value } = values[layer];
    return cell.size === 1n ? cell.literal : value;
  };
  return shellWords(written(variables, literal, plainList).map((pair) => pair.join("=")));
}

/** A line of cells for each sequence, which a spreadsheet pastes as rows. */
export function solutionRows(values, variables) {
  const text = (layer) => {
    const { name = null } = values[layer].cell;
    if (name === null) return values[layer].value;
    const inert = /^[=+@'-]/.test(name) ? `'${name}` : name; // or it would be a formula
    return /["\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
  };
  const sequences = variables.filter(([, at]) => Array.isArray(at));
  return sequences.map(([, at]) => at.map(text).join("\t")).join("\n");
}
