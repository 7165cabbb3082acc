"""How long brief proofs are: SONCCERT_DATA=... python -m tests.benchmarks.lengths [--every N]

It proves the true statements of inequalities.jsonl and the posts of posts.jsonl, and counts the
characters of the whole of each brief text: the statement, the notes and the proof.
"""

import argparse
import json
import os
from contextlib import suppress
from pathlib import Path
from statistics import median, quantiles

import sonccert

SHORT = 1_000


def questions(name):
    lines = (Path(os.environ["SONCCERT_DATA"]) / name).read_text("utf-8").splitlines()
    for row in map(json.loads, lines):
        if row.get("holds", True):
            yield row.get("goal") or row["text"], row.get("given", ())


def lengths(name, every, time_limit):
    for goal, given in list(questions(name))[::every]:
        with suppress(sonccert.InputError):
            if result := sonccert.prove(goal, given=given, time_limit=time_limit):
                yield len(result.to_text(brief=True))


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=10)
    options = parser.parse_args()
    names = ("inequalities.jsonl", "posts.jsonl")
    found = {name: list(lengths(name, options.every, options.time_limit)) for name in names}
    found["both"] = [length for name in names for length in found[name]]
    print(f"| set | proofs | under {SHORT:,} characters | median | ninth decile |")
    print("| --- | --- | --- | --- | --- |")
    for name, own in found.items():
        share = sum(length < SHORT for length in own) / len(own)
        middle, high = median(own), quantiles(own, n=10)[-1]
        print(f"| {name} | {len(own)} | {share:.1%} | {middle:.0f} | {high:.0f} |")
