// The lattice as SVG. It is always WIDTH units wide, whatever its size.

import { shape } from "./elements.js";

const WIDTH = 400;
const MARGIN = 22;

const stepOf = (size) => (WIDTH - 2 * MARGIN) / size;

/** The lattice point nearest to a place on the screen, or null if that is off the lattice. */
export function pointAt(svg, size, { clientX, clientY }) {
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM().inverse());
  const point = [x - MARGIN, WIDTH - MARGIN - y].map((z) => Math.round(z / stepOf(size)) + 0);
  return point.every((z) => z >= 0 && z <= size) ? point : null;
}

/** `mediated` is null while it is not known. Each row of `children` is a vertex and its two. */
export function draw(svg, { size, isEven, anchors, targets, mediated, hull, children, cursor }) {
  const step = stepOf(size);
  const unit = Math.min(1, Math.max(0.55, step / 30));
  const at = ([x, y]) => [MARGIN + step * x, WIDTH - MARGIN - step * y];
  // Discs and squares are the caps of lines of no length.
  const marks = (name, points, width) =>
    shape("path", { class: name, "stroke-width": width * unit, d: points.map((p) => `M${at(p)}h0`).join("") });
  const range = Array.from({ length: size + 1 }, (_, i) => i);
  const lattice = range.flatMap((x) => range.map((y) => [x, y]));
  const isChild = (point) => !isEven || point.every((z) => z % 2 === 0);
  const known = new Set(mediated?.map(String));
  const isExcluded = (point) => mediated !== null && !known.has(String(point));
  const cross = (point) => {
    const r = 4.5 * unit;
    return `M${at(point)}m${-r},${-r}l${2 * r},${2 * r}m0,${-2 * r}l${-2 * r},${2 * r}`;
  };
  const arcs = children.flatMap(([vertex, ...pair]) => pair.map((child) => [vertex, child]));
  const ends = [...anchors, ...children.map(([vertex]) => vertex)];
  const arrows = arcs.map((arc) => arrow(...arc.map(at), isBlocked(arc, arcs, ends), unit));
  const ticks = range.filter((i) => i % (size > 20 ? 4 : 2) === 0);
  svg.setAttribute("viewBox", `0 0 ${WIDTH} ${WIDTH}`);
  svg.replaceChildren(
    shape("polygon", { class: "hull", points: hull.map(at).join(" ") }),
    ...ticks.map((i) => shape("text", { x: at([i, 0])[0], y: WIDTH - 5 }, i)),
    ...ticks.map((i) => shape("text", { x: 7, y: at([0, i])[1] + 3.5 }, i)),
    marks("lattice", lattice.filter(isChild), 4),
    marks("lattice", lattice.filter((point) => !isChild(point)), 2),
    marks("mediated", mediated ?? [], 8),
    shape("path", { class: "arcs", d: arrows.map(({ shaft }) => shaft).join("") }),
    shape("path", { class: "heads", d: arrows.map(({ head }) => head).join("") }),
    marks("vertex", children.map(([vertex]) => vertex), 9),
    marks("anchor", anchors, 10),
    marks("target", targets.filter((point) => !isExcluded(point)), 11),
    shape("path", { class: "excluded", d: targets.filter(isExcluded).map(cross).join("") }),
    shape("circle", { class: "cursor", cx: at(cursor)[0], cy: at(cursor)[1], r: 10 * unit }),
  );
}

/** Whether a straight arrow would hide the one that comes back, or pass through a vertex. */
function isBlocked([from, to], arcs, ends) {
  const isBetween = ([x, y]) => {
    const [a, b, c, d] = [from[0] - x, from[1] - y, to[0] - x, to[1] - y];
    return a * d === b * c && a * c + b * d < 0;
  };
  return ends.some(isBetween) || arcs.some((arc) => String(arc) === String([to, from]));
}

function arrow([x0, y0], [x1, y1], isBent, unit) {
  const bend = isBent ? 0.14 : 0;
  const control = [(x0 + x1) / 2 + bend * (y1 - y0), (y0 + y1) / 2 - bend * (x1 - x0)];
  const length = Math.hypot(x1 - control[0], y1 - control[1]);
  const [u, v] = [(unit * (x1 - control[0])) / length, (unit * (y1 - control[1])) / length];
  const near = (back, aside) => [x1 - back * u - aside * v, y1 - back * v + aside * u];
  return {
    shaft: `M${x0},${y0}Q${control} ${near(13, 0)}`,
    head: `M${near(6, 0)}L${near(14, 2.8)}L${near(14, -2.8)}Z`,
  };
}
