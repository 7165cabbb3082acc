"""Which methods does the search need? Each is switched off in turn, on the proofs that used it.

    SONCCERT_DATA=... python -m tests.benchmarks.reductions [--every N] [--time-limit T] [NAME ...]

A method earns its place if without it a statement is lost, or gets a proof half as long again, or
takes three times as long. Once that has happened to `--enough` statements, the rest are not tried.
"""

import argparse
from functools import partial

import sonccert
from sonccert.prover.statements import methods, search
from tests.benchmarks.inequalities import rows, warm_up
from tests.benchmarks.timing import timed

FILES = ["inequalities.jsonl", "posts.jsonl", "theorems.jsonl", "smtlib.jsonl"]


def attempt(row, limit, without=None):
    """The length of the proof, and the methods that proved some goal on the way. None if open."""
    for listed in (methods.FOR_SEQUENTS, methods.FOR_POLYNOMIALS):
        listed[:] = [method for method in listed if method.name != without]
    used, follow = set(), search.ProofSearch._follow

    def recording(self, node, method, *rest):
        before, is_exclusive = node.proof, follow(self, node, method, *rest)
        used.update([method.name] if node.proof is not before else [])
        return is_exclusive

    search.ProofSearch._follow = recording
    text = row.get("goal") or row["text"]
    result = sonccert.prove(text, given=row.get("given", ()), time_limit=limit)
    return (len(result.to_text(brief=True)), used) if result.status == "proved" else None


def harm_without(name, row, limit, *, seconds, length):
    now, found, _ = timed(partial(attempt, row, limit, name), 2 * limit)
    if not found:
        return "is lost"
    if found[0] > 1.5 * length:
        return f"has {found[0]} characters for {length}"
    return f"takes {now:.2f} s for {seconds:.2f}" if now > 3 * seconds else None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--enough", type=int, default=3)
    parser.add_argument("names", nargs="*")
    options = parser.parse_args()
    limit = options.time_limit
    warm_up(peer=False)
    proofs = [
        (row, *timed(partial(attempt, row, limit), 2 * limit)[:2])
        for name in FILES
        for row in rows(name, options.every)
    ]
    names = dict.fromkeys(method.name for method in methods.FOR_SEQUENTS + methods.FOR_POLYNOMIALS)
    print(f"{sum(bool(found) for *_, found in proofs)} of {len(proofs)} statements are proved.\n")
    print("| method | proofs | tried | harm |\n| --- | ---: | ---: | --- |")
    for name in options.names or names:
        users = [
            (row, seconds, found[0]) for row, seconds, found in proofs if found and name in found[1]
        ]
        harms, tried = [], 0
        while tried < len(users) and len(harms) < options.enough:
            row, seconds, length = users[tried]
            tried += 1
            if harm := harm_without(name, row, limit, seconds=seconds, length=length):
                harms.append(f"{row['id']} {harm}")
        print(f"| {name} | {len(users)} | {tried} | {'; '.join(harms)} |", flush=True)


if __name__ == "__main__":
    main()
