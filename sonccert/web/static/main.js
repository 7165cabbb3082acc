// The address decides which view is shown, and what it asks.

import { readAddress } from "./address.js";
import { byId, showView } from "./elements.js";
import { showGraphs } from "./graphs.js";
import { showProve } from "./prove.js";

const visited = new Set();

function follow() {
  const { view: named, fields } = readAddress();
  const view = named === "graphs" ? "graphs" : "prove";
  // A view's own link leads back to it as it was left, with what has been typed since.
  const isReturn = visited.has(view) && byId(view).hidden && byId(`to-${view}`).hash === location.hash;
  visited.add(view);
  showView(view);
  if (!isReturn) (view === "graphs" ? showGraphs : showProve)(fields);
  scrollTo(0, 0);
}

addEventListener("hashchange", follow);
follow();
