// The address decides which view is shown, and what it asks.

import { readAddress } from "./address.js";
import { showView } from "./elements.js";
import { showGraphs } from "./graphs.js";
import { showProve } from "./prove.js";

function follow() {
  const { view, fields } = readAddress();
  showView(view === "graphs" ? "graphs" : "prove");
  (view === "graphs" ? showGraphs : showProve)(fields);
  scrollTo(0, 0);
}

addEventListener("hashchange", follow);
follow();
