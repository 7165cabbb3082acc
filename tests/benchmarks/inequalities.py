"""`prove` beside the exact tool `triples`, on the reference statements; then on the false ones.

    SONCCERT_DATA=... python -m tests.benchmarks.inequalities [--every N] [--save FOLDER]

Each run is a process of its own, on one thread, forked after the libraries are loaded, and starts
with one small problem that is not timed, unless `--cold`. sonccert starts from text, and `triples`
from SymPy. That knows only f >= 0, so it gets each relation in its weak form. `--save` keeps the
results as JSON, for the benchmarks `rocq` and `typesetting`.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
import json
import statistics
from functools import partial
from pathlib import Path

import sympy

import sonccert
from tests.benchmarks.timing import load_libraries, timed

LIMIT = 10
WARM = {"goal": "p**2 + 3*q**2 + 1/(2*p) >= p*q", "given": ["p >= 0"]}


def rows(name, every):
    lines = (Path(os.environ["SONCCERT_DATA"]) / name).read_text("utf-8").splitlines()
    return [json.loads(line) for line in lines[::every]]


def difference(text):
    sign = next(sign for sign in (">=", "<=", "==", "!=", ">", "<") if sign in text)
    names = {name: sympy.Symbol(name) for name in "NSEIOQ"}
    left, right = (sympy.sympify(side, names, rational=True) for side in text.split(sign))
    return sign, right - left if "<" in sign else left - right


def ours(row, cold=False):
    def summary(result):
        return result.status, len(result.to_text(brief=True)), result.to_json()

    def prove(row):
        return sonccert.prove(row["goal"], given=row["given"], time_limit=LIMIT)

    warm = (lambda: None) if cold else partial(prove, WARM)
    seconds, found, _ = timed(partial(prove, row), 2 * LIMIT, summary, warm)
    return seconds, *(found or ("undecided", 0, None))


def theirs(row, cold=False):
    import triples

    def call(row):
        goal, given = difference(row["goal"])[1], list(map(difference, row["given"]))
        inequalities = [e for sign, e in given if sign not in ("==", "!=")]
        equations = [e for sign, e in given if sign == "=="]
        return partial(triples.sum_of_squares, goal, inequalities, equations, time_limit=LIMIT)

    warm = (lambda: None) if cold else call(WARM)
    seconds, found, _ = timed(call(row), LIMIT, lambda solution: True, warm)
    return seconds, bool(found)


def warm_up(peer):
    load_libraries()
    for text, given in (
        ("(a**2 + b**2 + c**2)**2 >= 3*(a**3*b + b**3*c + c**3*a)", []),
        ("x**4 + y**4 + 3*x*y*z + z**4 + 2 >= x + y", []),
        ("a/b + b/c + c/d + d/a >= 4", [f"{x} >= 0" for x in "abcd"]),
    ):
        sonccert.prove(text, given=given).to_text()
        if peer:
            import triples

            triples.sum_of_squares(difference(text)[1], [difference(h)[1] for h in given])


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--save", type=Path)
    parser.add_argument("--alone", action="store_true", help="leave triples out")
    parser.add_argument("--cold", action="store_true", help="leave out the small problem")
    options = parser.parse_args()
    warm_up(not options.alone)
    settled, lengths, pairs, peer = [], [], [], 0
    for row in (statements := rows("inequalities.jsonl", options.every)):
        seconds, status, length, saved = ours(row, options.cold)
        other, proved = (0, False) if options.alone else theirs(row, options.cold)
        peer += proved
        assert status != ("disproved" if row["holds"] else "proved"), row["id"]
        print(f"{row['id']} {status} {seconds:.3f} {length} | {proved} {other:.3f}", flush=True)
        if status != "undecided":
            settled.append(seconds)
            lengths.append(length)
            if options.save:
                (options.save / f"{row['id']}.json").write_text(saved, "utf-8")
        if status == "proved" and proved:
            pairs.append((seconds, other))
    print(f"settled {len(settled)} of {len(statements)}, median {statistics.median(settled):.3f} s")
    print(f"median brief output: {statistics.median(lengths)} characters")
    if pairs:
        mine, others = map(statistics.geometric_mean, zip(*pairs, strict=True))
        print(
            f"triples proves {peer}. On the {len(pairs)} of both: {mine:.4f} s and {others:.4f} s"
        )
        print(f"ratio {others / mine:.1f}; slower on {sum(a > b for a, b in pairs)}")
    outcomes = [ours(row)[:2] for row in rows("false-inequalities.jsonl", options.every)]
    statuses = [status for _, status in outcomes]
    print({status: statuses.count(status) for status in ("proved", "disproved", "undecided")})
    print(f"slowest false statement: {max(outcomes)[0]:.2f} s")


if __name__ == "__main__":
    main()
