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
