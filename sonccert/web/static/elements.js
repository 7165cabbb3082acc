// Making elements. Strings always become text nodes, never markup.

export const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export function element(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function shape(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** Mark the one of the buttons that has this value. */
export function press(group, value) {
  for (const button of group.querySelectorAll("button[value]")) {
    button.setAttribute("aria-pressed", button.value === value);
  }
}

/** An error event in words; and if it has a place, its line with that place marked. */
export function trouble({ error, place }) {
  const sentence = error[0].toUpperCase() + error.slice(1) + (/[.?^]$/.test(error) ? "" : ".");
  const nodes = [element("p", { class: "error" }, sentence)];
  if (place) {
    const [before, marked, after] = place.parts;
    const line = place.line > 1 ? element("span", { class: "line" }, `line ${place.line}  `) : "";
    const mark = element("mark", {}, marked.trim() || " ");
    nodes.push(element("pre", { class: "place" }, line, before, mark, after));
  }
  return nodes;
}

export function showView(view) {
  for (const section of document.querySelectorAll("main > section")) {
    section.hidden = section.id !== view;
    byId(`to-${section.id}`).ariaCurrent = section.hidden ? null : "page";
  }
}
