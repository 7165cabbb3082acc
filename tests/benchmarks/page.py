"""How soon the page answers on a warm server: python -m tests.benchmarks.page

Each time is the median and the worst of 30, with a new statement each time so that no cache helps.
Over HTTP it runs from the request to the event with the formulas. In Chromium it runs from the
keystroke or the click to the frame that shows them. `sonccert prove` is the same proof in a shell.
"""

import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from tests.web import served

REPEATS = 30
IN_BROWSER = """
const [text, selector, submits, done] = arguments;
const box = document.getElementById("text");
box.value = text;
const start = performance.now();
box.dispatchEvent(new Event("input", {bubbles: true}));
if (submits) box.form.requestSubmit();
const look = () => document.querySelector(selector)
    ? requestAnimationFrame(() => done((performance.now() - start) / 1000))
    : setTimeout(look);
look();
"""


def nesbitt(k):
    a, b, c = (f"{letter}_{k}" for letter in "abc")
    return f"{a}/({b}+{c}) + {b}/({c}+{a}) + {c}/({a}+{b}) >= 3/2 for {a}, {b}, {c} > 0"


def over_http(http, **question):
    """Seconds to the formulas, and whether the question was told to wait."""
    start = time.perf_counter()
    heard = [(time.perf_counter() - start, event) for event in served.events(http, **question)]
    seconds = next(seconds for seconds, event in heard if "html" in event)
    return seconds, any("waiting" in event for _, event in heard)


def in_shell(text):
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "sonccert", "prove", text], capture_output=True, check=True
    )
    return time.perf_counter() - start


def show(name, seconds):
    print(f"| {name} | {1000 * statistics.median(seconds):.0f} | {1000 * max(seconds):.0f} |")


def in_browser(address):
    with served.browser() as driver:
        driver.get(address)
        for name, selector, submits in [
            ("the echo", "#echo:not(.stale) math", False),
            ("Nesbitt's proof", "#answer .verdict", True),
        ]:
            seconds = []
            for k in range(REPEATS + 1):
                time.sleep(0.5)
                seconds.append(
                    driver.execute_async_script(IN_BROWSER, nesbitt(100 + k), selector, submits)
                )
            show(f"{name}, in Chromium", seconds[1:])


def at_once(http):
    with (
        closing(served.events(http, **served.ENDLESS)) as endless,
        ThreadPoolExecutor(19) as threads,
    ):
        next(endless)
        asked = [threads.submit(over_http, http, text=nesbitt(200 + k)) for k in range(19)]
        echo, _ = over_http(http, task="echo", text=nesbitt(300))
        seconds, waited = zip(*(answer.result() for answer in asked), strict=True)
    show("19 proofs at once, beside an endless question", seconds)
    print(f"\nAll 19 were answered, and {sum(waited)} were first told to wait.")
    print(f"An echo in their midst took {1000 * echo:.0f} ms.")


def main():
    with served.server() as address, served.client(address) as http:
        with ThreadPoolExecutor(8) as threads:
            list(threads.map(lambda _: over_http(http, text=served.NESBITT), range(16)))
        print("| | median ms | worst ms |\n| --- | --- | --- |")
        for name, task in (("the echo", "echo"), ("Nesbitt's proof", "answer")):
            seconds = [over_http(http, task=task, text=nesbitt(k))[0] for k in range(REPEATS)]
            show(f"{name}, over HTTP", seconds)
        if served.has_browser():
            in_browser(address)
        show("`sonccert prove`, 5 times", [in_shell(nesbitt(k)) for k in range(5)])
        at_once(http)


if __name__ == "__main__":
    main()
