// Finding and making elements. Words only ever go in as text.

export function byId(id) {
  return document.getElementById(id);
}

export function add(parent, tag, className = "", text = "") {
  const element = Object.assign(document.createElement(tag), { className, textContent: text });
  parent.append(element);
  return element;
}

/** Gives a class to these elements, and takes it from all others inside `parent`. */
export function markOnly(parent, className, elements) {
  for (const old of parent.querySelectorAll(`.${className}`)) old.classList.remove(className);
  for (const element of elements) element.classList.add(className);
}

/** Whether it scrolls. Many browsers show no bar until it does. */
export function overflows(element) {
  return element.scrollHeight > element.clientHeight || element.scrollWidth > element.clientWidth;
}

const ruler = document.createElement("canvas").getContext("2d");

/** In pixels, in the page's typeface at a size such as "11px" or "bold 11px". */
export function textWidth(text, size) {
  ruler.font = `${size} system-ui, sans-serif`;
  return ruler.measureText(text).width;
}
