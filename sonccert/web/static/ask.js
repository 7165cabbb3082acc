// Questions to the server. The reply is a stream of events, and closing it cancels the work.

const NO_SERVER = "the server does not answer: is `sonccert serve` still running?";

/** Call `hear` with each event. Nothing more is heard once `signal` has aborted. */
export async function ask(question, hear, signal) {
  try {
    const response = await fetch("ask", {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(question),
      signal,
    });
    if (!response.ok) return hear(await response.json());
    for await (const line of lines(response.body)) {
      if (signal?.aborted) return;
      const event = JSON.parse(line);
      if (event.done) return;
      hear(event);
    }
  } catch (error) {
    if (!signal?.aborted) console.debug(error);
  }
  if (!signal?.aborted) hear({ error: NO_SERVER });
}

async function* lines(body) {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const parts = chunk.value.split("\n");
    parts[0] = rest + parts[0];
    rest = parts.pop();
    yield* parts;
  }
}

/** For quick questions that change at each key: one is under way, and only the newest waits. */
export class Latest {
  #next = null;
  #isBusy = false;
  #count = 0;

  /** Drop the replies to all questions so far. */
  forget() {
    this.#next = null;
    this.#count += 1;
  }

  async ask(question, hear) {
    const count = ++this.#count;
    this.#next = () => ask(question, (event) => count === this.#count && hear(event));
    if (this.#isBusy) return;
    this.#isBusy = true;
    while (this.#next) {
      const send = this.#next;
      this.#next = null;
      await send();
    }
    this.#isBusy = false;
  }
}
