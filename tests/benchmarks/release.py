"""This checkout beside an earlier release, problem by problem, on the reference data.

    SONCCERT_DATA=... python -m tests.benchmarks.release CHECKOUT [SET...] [--every N]

CHECKOUT is a clone at the release. Each side has a process with its libraries loaded, and forks for
each problem, as in the other benchmarks. The two take turns to go first.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
import json
import runpy
import statistics
import subprocess
import sys
from functools import partial
from pathlib import Path
from pkgutil import resolve_name

WARM = ("prove", ["p**2 + 3*q**2 + 1/(2*p) >= p*q"], {"given": ["p >= 0"]})
LOADING = [
    ("prove", ["(a**2 + b**2 + c**2)**2 >= 3*(a**3*b + b**3*c + c**3*a)"], {}),
    ("prove", ["x**4 + y**4 + 3*x*y*z + z**4 + 2 >= x + y"], {}),
    ("prove", ["a/b + b/c + c/d + d/a >= 4"], {"given": "a, b, c, d >= 0"}),
    ("prove", ["x^2 + y^2 >= 3/7"], {"given": "x^3 + y = 1/3"}),
    ("classify", ["x**4 + y**4 - 3*x**2*y + x*y + y**2 + 3"], {}),
    ("minimize", ["x**3 - x*y + y**4"], {"given": "x^2 + y^2 <= 3"}),
    ("minimal_graph", ["0,0 10,2 4,12", "3,3"], {}),
]


def rows(name):
    lines = (Path(os.environ["SONCCERT_DATA"]) / name).read_text("utf-8").splitlines()
    return [json.loads(line) for line in lines]


def statements(name):
    for row in rows(name):
        yield row["id"], ("prove", [row["goal"]], {"given": row["given"], "time_limit": 10})


def polynomials():
    for row in rows("polynomials.jsonl"):
        yield row["id"], ("classify", [row["poly"]], {"domain": row["domain"], "time_limit": 20})


def bounds():
    for path in sorted((Path(os.environ["SONCCERT_DATA"]) / "soncsocp").glob("*.txt")):
        yield path.stem, ("lower_bound", [path.read_text()], {"time_limit": 60})


def minima():
    for row in rows("minima.jsonl"):
        yield row["id"], ("minimize", [row["objective"]], {"given": row["given"], "time_limit": 60})


def graphs(name, time_limit):
    for place, row in enumerate(rows(name)):
        options = {"domain": row["domain"], "time_limit": time_limit}
        yield row.get("id", place), ("minimal_graph", [row["anchors"], row["targets"]], options)


SETS = {
    "statements": partial(statements, "inequalities.jsonl"),
    "false": partial(statements, "false-inequalities.jsonl"),
    "classify": polynomials,
    "bounds": bounds,
    "minima": minima,
    "graphs": partial(graphs, "minimal-graphs.jsonl", 10),
    "planar": partial(graphs, "planar-graphs.jsonl", 2),
}


def solve(verb, arguments, options):
    return resolve_name(f"sonccert:{verb}")(*arguments, **options)


def is_settled(answer):
    if hasattr(answer, "exit_status"):
        return answer.exit_status != 3
    return json.loads(answer.to_json())["graphs"][0]["optimal"]


def work():
    """Answer each call on standard input with its seconds, and whether it was settled."""
    # This checkout's clock, whichever package it times.
    timing = runpy.run_path(str(Path(__file__).with_name("timing.py")))
    timed = timing["timed"]
    timing["load_libraries"]()
    for call in LOADING:
        solve(*call)
    for call in map(json.loads, sys.stdin):
        limit = 2 * call[2]["time_limit"] + 2
        seconds, settled, _ = timed(partial(solve, *call), limit, is_settled, partial(solve, *WARM))
        print(json.dumps([seconds, bool(settled)]), flush=True)


def worker(checkout):
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    command = [sys.executable, "-P", __file__, "--work"]
    pipe = subprocess.PIPE
    return subprocess.Popen(command, env=environment, stdin=pipe, stdout=pipe, text=True)


def ask(process, call):
    print(json.dumps(call), file=process.stdin, flush=True)
    return json.loads(process.stdout.readline())


def compare(name, every, release, today):
    settled, pairs, lost = [0, 0], [], []
    problems = list(SETS[name]())[::every]
    for place, (label, call) in enumerate(problems):
        order = (release, today) if place % 2 else (today, release)
        answers = {process: ask(process, call) for process in order}
        (before, had), (now, has) = answers[release], answers[today]
        print(f"{name} {label} {had} {before:.3f} | {has} {now:.3f}", file=sys.stderr, flush=True)
        settled = [settled[0] + had, settled[1] + has]
        if had and has:
            pairs.append((before, now))
        elif had:
            lost.append(str(label))
    before, now = map(statistics.geometric_mean, zip(*pairs, strict=True))
    cells = [name, len(problems), *settled, ", ".join(lost) or 0]
    cells += [f"{before:.4f}", f"{now:.4f}", f"{before / now:.2f}"]
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("checkout", type=Path)
    parser.add_argument("sets", nargs="*", default=list(SETS), help=", ".join(SETS))
    parser.add_argument("--every", type=int, default=1)
    options = parser.parse_args()
    print("| set | problems | settled, release | today | lost | release, s | today, s | speed-up |")
    print("| --- |" + " ---: |" * 7, flush=True)
    with worker(options.checkout.resolve()) as release, worker(Path(__file__).parents[2]) as today:
        for name in options.sets:
            compare(name, options.every, release, today)
        # Each worker ends with its input.
        release.stdin.close()
        today.stdin.close()


if __name__ == "__main__":
    work() if sys.argv[1:] == ["--work"] else main()
