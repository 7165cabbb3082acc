// The view "Graphs". Its state is the form: the lattice only edits the two lists of points.

import { fieldsOf, fill, listExamples, remember } from "./address.js";
import { Latest } from "./ask.js";
import { draw, pointAt } from "./drawing.js";
import { byId, element, press, trouble } from "./elements.js";
import { Reply } from "./reply.js";

const EXAMPLES = {
  "a first graph": { anchors: "0,0 8,2 2,6", targets: "3,3" },
  "Motzkin, with no graph": { anchors: "0,0 4,2 2,4", targets: "2,2" },
  "Motzkin, doubled": { anchors: "0,0 8,4 4,8", targets: "4,4" },
  "a geometric mean": { anchors: "0,0 7,0 0,7", targets: "1,1", domain: "integer" },
  "a larger one": { anchors: "0,0 20,2 6,18", targets: "9,8" },
};
const MOVES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const NOTHING_FOUND = { mediated: null, hull: [], children: [] };

const form = byId("points");
const svg = byId("lattice");
const words = byId("maximal");
const maximal = new Latest();
const minimal = new Reply(byId("minimal"));
let found = NOTHING_FOUND;
let cursor = [0, 0];
let tool;

const size = () => Number(form.elements.size.value);
const isEven = () => form.elements.domain.value === "even";

/** The points of a list, as far as they can be drawn. It is the server that reads the list. */
function pointsIn(list) {
  const pairs = form.elements[list].value.matchAll(/(\d+)\s*,\s*(\d+)/g);
  return [...pairs].map(([, x, y]) => [Number(x), Number(y)]);
}

function redraw() {
  const points = { anchors: pointsIn("anchors"), targets: pointsIn("targets") };
  draw(svg, { size: size(), isEven: isEven(), ...points, ...found, cursor });
}

function tell(sentence) {
  words.replaceChildren(element("p", { class: "aside" }, sentence));
}

function update() {
  const largest = Math.max(0, ...pointsIn("anchors").flat(), ...pointsIn("targets").flat());
  const sizes = [...form.elements.size.options].map((option) => Number(option.value));
  if (largest > size()) form.elements.size.value = sizes.find((n) => n >= largest) ?? sizes.at(-1);
  remember("graphs", form);
  found = NOTHING_FOUND;
  cursor = cursor.map((z) => Math.min(z, size()));
  minimal.clear();
  maximal.forget();
  redraw();
  const { anchors, targets, domain } = fieldsOf(form);
  if (!anchors.trim()) return tell("Place the anchors: the exponents of the positive terms.");
  maximal.ask({ task: "maximal", anchors, domain }, (event) => {
    if (event.error) words.replaceChildren(...trouble(event));
    if (!event.mediated) return;
    words.innerHTML = event.html;
    show({ mediated: event.mediated, hull: event.hull });
    if (!targets.trim()) return words.append(element("p", { class: "aside" }, "Now place a target."));
    const question = { task: "minimal", anchors, targets, domain, time_limit: 20 };
    minimal.ask(question, ({ children }) => children && show({ children }));
  });
}

function show(more) {
  found = { ...found, ...more };
  redraw();
}

/** Put the cursor's point in a list, or take it out if it is there. With null, take it out. */
function toggle(list) {
  const isHere = (point) => String(point) === String(cursor);
  const adds = list && !pointsIn(list).some(isHere);
  if (adds && list === "anchors" && isEven() && cursor.some((z) => z % 2)) {
    byId("cursor").textContent = "An anchor needs even coordinates here.";
    return;
  }
  for (const name of ["anchors", "targets"]) {
    const points = pointsIn(name).filter((point) => !isHere(point));
    form.elements[name].value = [...points, ...(adds && name === list ? [cursor] : [])].join(" ");
  }
  update();
}

function moveTo(point) {
  cursor = point.map((z) => Math.min(Math.max(z, 0), size()));
  byId("cursor").textContent = `(${cursor.join(", ")})`;
  redraw();
}

function takeTool(name) {
  tool = name;
  press(byId("tools"), name);
}

export function showGraphs(fields) {
  fill(form, Object.keys(fields).length ? fields : Object.values(EXAMPLES)[0]);
  takeTool(pointsIn("anchors").length < 3 ? "anchors" : "targets");
  update();
}

svg.addEventListener("pointermove", (event) => {
  const point = pointAt(svg, size(), event);
  if (point && event.pointerType === "mouse" && String(point) !== String(cursor)) moveTo(point);
});
svg.addEventListener("click", (event) => {
  const point = pointAt(svg, size(), event);
  if (!point) return;
  moveTo(point);
  toggle(tool);
});
svg.addEventListener("keydown", (event) => {
  const lists = { a: "anchors", t: "targets", enter: tool, " ": tool, delete: null, backspace: null };
  const key = event.key.toLowerCase();
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key in MOVES) moveTo(cursor.map((z, axis) => z + MOVES[event.key][axis]));
  else if (key in lists) toggle(lists[key]);
  else return;
  event.preventDefault();
});
for (const button of byId("tools").querySelectorAll("[value]")) {
  button.onclick = () => takeTool(button.value);
}
byId("clear").onclick = () => {
  form.elements.anchors.value = form.elements.targets.value = "";
  takeTool("anchors");
  update();
};
form.addEventListener("change", update);
form.addEventListener("submit", (event) => event.preventDefault());
listExamples(byId("graph-examples"), "graphs", EXAMPLES);
