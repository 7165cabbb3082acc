// The view "Prove".

import { fieldsOf, fill, listExamples, remember } from "./address.js";
import { Latest } from "./ask.js";
import { byId, press, showView, trouble } from "./elements.js";
import { Reply } from "./reply.js";

const EXAMPLES = {
  "a circuit and its graph": { text: "x^4 + y^4 + 1 >= 2*x*y", theorem_3: "on" },
  Nesbitt: { text: "a/(b+c) + b/(c+a) + c/(a+b) >= 3/2 for a, b, c > 0" },
  Motzkin: { text: "x^4*y^2 + x^2*y^4 + 1 - 3*x^2*y^2", verb: "classify" },
  "a contest problem": {
    text: "Let $a, b, c > 0$ with $abc = 1$. Prove that $a^2 + b^2 + c^2 \\ge a + b + c$.",
  },
  "false in Lean": { text: "theorem two (x : ℝ) (h : 0 ≤ x) : x + 1 / x ≥ 2" },
  "a minimum": { text: "x^4 + y^4 - 4*x*y + 1", verb: "minimize" },
  "the best constant": {
    text: "x^4 + y^4 + 1 >= k*x*y",
    verb: "find",
    unknowns: "k",
    sense: "maximize",
    objective: "k",
  },
};
// An unfinished formula is mostly an error, which is shown only when the typing pauses.
const PAUSE = 500;
const MOST_BYTES = 8e6;

const form = byId("question");
const box = byId("text");
const echo = byId("echo");
const echoes = new Latest();
const reply = new Reply(byId("answer"));
let pause;

function question(task) {
  const { theorem_3, time_limit, ...fields } = fieldsOf(form);
  return { ...fields, task, theorem_3: Boolean(theorem_3), time_limit: Number(time_limit) };
}

function choose(verb) {
  form.elements.verb.value = verb;
  press(byId("verbs"), verb);
  byId("find-fields").hidden = verb !== "find";
}

function clearEcho() {
  echoes.forget();
  clearTimeout(pause);
  echo.replaceChildren();
  box.ariaInvalid = "false";
}

function fit(area, leastRows) {
  area.rows = Math.min(14, Math.max(leastRows, area.value.split("\n").length));
}

function showEcho() {
  clearTimeout(pause);
  fit(box, 3);
  fit(form.elements.more_claims, 1);
  if (!box.value.trim()) return clearEcho();
  echo.classList.add("stale");
  echoes.ask(question("echo"), (event) => {
    if (event.error) pause = setTimeout(() => showError(event), PAUSE);
    if (!event.html) return;
    echo.innerHTML = event.html;
    echo.classList.remove("stale");
    box.ariaInvalid = "false";
    choose(event.verb);
  });
}

function showError(event) {
  echo.replaceChildren(...trouble(event));
  echo.classList.remove("stale");
  box.ariaInvalid = "true";
  echo.querySelector(".place")?.addEventListener("click", () => select(event.place));
}

/** The server counts code points, and a text box UTF-16 units. */
function select({ offset, parts }) {
  const start = [...box.value].slice(0, offset).join("").length;
  if (!box.value.startsWith(parts[1], start)) return;
  box.focus();
  box.setSelectionRange(start, start + parts[1].length);
}

function submit() {
  showEcho();
  if (!box.value.trim()) return reply.clear();
  reply.ask(question("answer"), (event) => {
    // The answer opens with the statement, and an error is shown once.
    if (event.html || event.error) clearEcho();
    if (event.verb) choose(event.verb);
    if (event.place) select(event.place);
  });
}

async function openFile(file) {
  if (!file) return;
  showView("prove");
  remember("prove", form);
  if (file.size > MOST_BYTES) return showError({ error: "the page takes files of up to 8 MB" });
  const text = await decoded(file);
  // A problem in POEMA's JSON has "nvar", and no saved result does.
  const isSaved = /^\s*\{\s*"/.test(text) && !text.includes('"nvar"');
  if (isSaved) {
    clearEcho();
    reply.ask({ task: "verify", text, time_limit: 600 });
  } else {
    box.value = text;
    form.requestSubmit();
  }
}

async function decoded(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encodings = { "255,254": "utf-16le", "254,255": "utf-16be" };
  return new TextDecoder(encodings[bytes.slice(0, 2).join()] ?? "utf-8").decode(bytes);
}

export function showProve(fields) {
  fill(form, fields);
  const verbs = [...byId("verbs").children].map((button) => button.value);
  choose(verbs.includes(fields.verb) ? fields.verb : "prove");
  remember("prove", form);
  if (!box.value) box.focus();
  submit();
}

form.addEventListener("input", () => {
  reply.clear();
  showEcho();
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  const isNewFind = event.submitter?.value === "find" && form.elements.verb.value !== "find";
  if (event.submitter) choose(event.submitter.value);
  remember("prove", form, true);
  if (isNewFind && !form.elements.unknowns.value) {
    reply.clear();
    showEcho();
    form.elements.unknowns.focus();
  } else submit();
});
form.addEventListener("keydown", (event) => {
  const { type } = event.target;
  const submits = type === "textarea" ? event.ctrlKey || event.metaKey : type === "text";
  if (event.key !== "Enter" || !submits) return;
  event.preventDefault();
  form.requestSubmit();
});
byId("open").onclick = () => byId("file").click();
byId("file").onchange = async (event) => {
  await openFile(event.target.files[0]);
  event.target.value = "";
};
for (const kind of ["dragover", "drop"]) {
  document.addEventListener(kind, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    if (kind === "drop") openFile(event.dataTransfer.files[0]);
  });
}
listExamples(byId("examples"), "prove", EXAMPLES);
