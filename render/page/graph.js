// The passes over a layered graph. Each is linear in its arcs, which are in order of source.
// `open[layer][label]` is 1 where some value of that label is still allowed.

/** The integers that data.py packed. */
export async function unpack({ deflated, base64 }) {
  const text = atob(base64);
  let bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  if (deflated) {
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  }
  const numbers = new Int32Array(bytes.buffer);
  for (let k = 1; k < numbers.length; k++) numbers[k] += numbers[k - 1];
  return numbers;
}

export async function readGraph(data) {
  const layers = data.firstArc.length - 1;
  return {
    ...data,
    layers,
    nodes: data.firstNode[layers + 1],
    source: await unpack(data.source),
    label: await unpack(data.label),
    target: await unpack(data.target),
  };
}

/** Marks the nodes after a layer that an open arc reaches from a marked node. */
export function advance(graph, layer, labels, marks) {
  const { source, label, target } = graph;
  marks.fill(0, graph.firstNode[layer + 1], graph.firstNode[layer + 2]);
  for (let arc = graph.firstArc[layer], end = graph.firstArc[layer + 1]; arc < end; arc++) {
    marks[target[arc]] |= marks[source[arc]] & labels[label[arc]];
  }
}

function retreat(graph, layer, labels, marks) {
  const { source, label, target } = graph;
  for (let arc = graph.firstArc[layer], end = graph.firstArc[layer + 1]; arc < end; arc++) {
    marks[source[arc]] |= marks[target[arc]] & labels[label[arc]];
  }
}

/** The nodes from which an accepting one can be reached. */
export function ending(graph, open) {
  const marks = new Uint8Array(graph.nodes);
  for (const node of graph.accepting) marks[node] = 1;
  for (let layer = graph.layers - 1; layer >= 0; layer--) retreat(graph, layer, open[layer], marks);
  return marks;
}

/** Pesant's two passes. An open arc is on a solution if it goes from `reached` to `ends`. */
export function sweep(graph, open) {
  const reached = new Uint8Array(graph.nodes);
  reached[0] = 1;
  for (let layer = 0; layer < graph.layers; layer++) advance(graph, layer, open[layer], reached);
  return { open, reached, ends: ending(graph, open) };
}

/** The marks once one layer has fewer labels open. Half of each pass still holds. */
export function narrowed(graph, marks, at, labels) {
  const open = marks.open.with(at, labels);
  const reached = marks.reached.slice();
  const ends = marks.ends.slice().fill(0, 0, graph.firstNode[at + 1]);
  for (let layer = at; layer < graph.layers; layer++) advance(graph, layer, open[layer], reached);
  for (let layer = at; layer >= 0; layer--) retreat(graph, layer, open[layer], ends);
  return { open, reached, ends };
}

/** For each label of a layer, whether it is on an arc from `from`, and into `to` if given. */
export function labelsBetween(graph, layer, count, from, to) {
  const { source, label, target } = graph;
  const found = new Uint8Array(count);
  for (let arc = graph.firstArc[layer], end = graph.firstArc[layer + 1]; arc < end; arc++) {
    found[label[arc]] |= from[source[arc]] & (to ? to[target[arc]] : 1);
  }
  return found;
}
