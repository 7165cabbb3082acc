"""Which methods does the search need? Each is switched off in turn, on the proofs that used it.

    SONCCERT_DATA=... python -m tests.benchmarks.reductions [--every N] [--time-limit T] [NAME ...]

A method earns its place if without it a statement is lost, or gets a proof half as long again, or
takes three times as long on the processor. Once that has happened to `--enough` statements, the
rest are not tried.
"""

import argparse
import time
from functools import partial
from typing import NamedTuple

import sonccert
from sonccert.prover.statements import methods, search
from tests.benchmarks.inequalities import rows, warm_up
from tests.benchmarks.timing import timed

FILES = ["inequalities.jsonl", "posts.jsonl", "theorems.jsonl", "smtlib.jsonl"]


class Found(NamedTuple):
    """A proof's length and time, and the methods that proved some goal on the way."""

    characters: int
    seconds: float
    methods: set


def attempt(row, limit, without=None):
    """None if the statement is not proved. It runs in a process of its own."""
    return timed(partial(prove, row, limit, without), 2 * limit)[1]


def prove(row, limit, without):
    for listed in (methods.FOR_SEQUENTS, methods.FOR_POLYNOMIALS):
        listed[:] = [method for method in listed if method.name != without]
    used, follow = set(), search.ProofSearch._follow

    def recording(self, node, method, *rest):
        before, is_exclusive = node.proof, follow(self, node, method, *rest)
        used.update([method.name] if node.proof is not before else [])
        return is_exclusive

    search.ProofSearch._follow = recording
    text = row.get("goal") or row["text"]
    start = time.process_time()
    result = sonccert.prove(text, given=row.get("given", ()), time_limit=limit)
    seconds = time.process_time() - start
    return Found(len(result.to_text(brief=True)), seconds, used) if result else None


def harm(before, now):
    if not now:
        return "is lost"
    if now.characters > 1.5 * before.characters:
        return f"has {now.characters} characters for {before.characters}"
    if now.seconds > 3 * before.seconds:
        return f"takes {now.seconds:.2f} s for {before.seconds:.2f}"
    return None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--enough", type=int, default=3)
    parser.add_argument("names", nargs="*")
    options = parser.parse_args()
    warm_up(peer=False)
    statements = [row for name in FILES for row in rows(name, options.every)]
    proofs = [(row, found) for row in statements if (found := attempt(row, options.time_limit))]
    names = dict.fromkeys(method.name for method in methods.FOR_SEQUENTS + methods.FOR_POLYNOMIALS)
    print(f"{len(proofs)} of {len(statements)} statements are proved.\n")
    print("| method | proofs | tried | harm |\n| --- | ---: | ---: | --- |")
    for name in options.names or names:
        users = [(row, found) for row, found in proofs if name in found.methods]
        harms, tried = [], 0
        while tried < len(users) and len(harms) < options.enough:
            row, before = users[tried]
            tried += 1
            if words := harm(before, attempt(row, options.time_limit, without=name)):
                harms.append(f"{row['id']} {words}")
        print(f"| {name} | {len(users)} | {tried} | {'; '.join(harms)} |", flush=True)


if __name__ == "__main__":
    main()
