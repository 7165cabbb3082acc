// The reply to a question that may take long: its progress, its document, and its files.

import { ask } from "./ask.js";
import { byId, element, press, trouble } from "./elements.js";

const FORMATS = {
  text: { label: "Text", file: "result.txt" },
  latex: { label: "LaTeX", file: "result.tex" },
  tikz: { label: "TikZ", file: "graph.tex" },
  lean: { label: "Lean", file: "Result.lean" },
  rocq: { label: "Rocq", file: "Result.v" },
  json: { label: "JSON", file: "result.json" },
};
const MOST_PREVIEWED = 100000;
const TICK = 200;

export class Reply {
  #root;
  #controller = new AbortController();
  #files = new Map();
  #open = null;

  constructor(root) {
    this.#root = root;
    root.append(byId("reply").content.cloneNode(true));
    this.#part(".progress button").onclick = () => {
      this.#controller.abort();
      this.#part(".trouble").replaceChildren(element("p", { class: "aside" }, "Cancelled."));
    };
    this.#part(".copy").onclick = (event) => this.#copy(event.target);
    this.#part(".save").onclick = () => this.#save();
  }

  #part(selector) {
    return this.#root.querySelector(selector);
  }

  /** Cancel the work, and show nothing. */
  clear() {
    this.#controller.abort();
    this.#files.clear();
    this.#show(null);
    for (const part of ["article", ".trouble", ".formats"]) this.#part(part).replaceChildren();
    this.#part(".files").hidden = true;
    delete this.#root.dataset.verdict;
  }

  /** `hear` gets each event too. */
  async ask(question, hear = () => {}) {
    this.clear();
    const controller = (this.#controller = new AbortController());
    const started = performance.now();
    const timer = setInterval(() => {
      const seconds = Math.floor((performance.now() - started) / 1000);
      this.#part(".clock").textContent = seconds ? `${seconds} s` : "";
      this.#part(".progress").hidden = false;
    }, TICK);
    controller.signal.onabort = () => {
      clearInterval(timer);
      this.#part(".progress").hidden = true;
      this.#root.ariaBusy = "false";
    };
    this.#root.ariaBusy = "true";
    this.#say("working");
    await ask(question, (event) => (this.#hear(event), hear(event)), controller.signal);
    controller.abort();
  }

  #say(stage) {
    this.#part("[role=status]").textContent = `${stage[0].toUpperCase()}${stage.slice(1)}…`;
  }

  #hear(event) {
    if (event.stage) this.#say(event.stage);
    if ("waiting" in event) {
      this.#say(event.waiting ? `waiting behind ${event.waiting} more` : "waiting for a worker");
    }
    if (event.error) this.#part(".trouble").replaceChildren(...trouble(event));
    if (event.html) this.#part("article").innerHTML = event.html;
    if (event.figure) this.#part("article").insertAdjacentHTML("beforeend", event.figure);
    if (event.verdict) this.#root.dataset.verdict = event.verdict;
    if (event.format) {
      const button = element("button", { type: "button", value: event.format }, FORMATS[event.format].label);
      button.onclick = () => this.#show(this.#open === event.format ? null : event.format);
      this.#files.set(event.format, event);
      this.#part(".formats").append(button);
      this.#part(".files").hidden = false;
    }
  }

  #show(format) {
    const { content, missing } = this.#files.get(format) ?? {};
    const isCut = content?.length > MOST_PREVIEWED;
    this.#open = format;
    press(this.#part(".formats"), format);
    this.#part(".actions").hidden = !content;
    this.#part(".copy").textContent = "Copy";
    this.#part(".files pre").hidden = !format;
    this.#part(".files pre").textContent = isCut
      ? `${content.slice(0, MOST_PREVIEWED)}\n… (Copy and Save have all of it)`
      : (content ?? `Not in this format: ${missing}.`);
  }

  async #copy(button) {
    try {
      await navigator.clipboard.writeText(this.#files.get(this.#open).content);
      button.textContent = "Copied";
    } catch {
      // Only a page on loopback or on HTTPS may write to the clipboard.
      getSelection().selectAllChildren(this.#part(".files pre"));
      button.textContent = "Selected: press Ctrl+C";
    }
  }

  #save() {
    const href = URL.createObjectURL(new Blob([this.#files.get(this.#open).content]));
    element("a", { href, download: FORMATS[this.#open].file }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }
}
