"""`prove` beside z3, on Lean theorems, forum posts and SMT-LIB scripts as they are stored.

    SONCCERT_DATA=... python -m tests.benchmarks.public_problems [SET ...] [--every N] [--no-z3]

Each run is a process of its own, on one thread, forked after the libraries are loaded, and starts
with one small problem that is not timed. sonccert starts from the text, and so does z3 on a script.
It reads neither Lean nor prose, so there it gets the claim as sonccert read it, with a new variable
for each root. z3 gives no proof that is checked. A post has no known answer: its verdict counts as
wrong if it is the opposite of z3's.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
import functools
import math
import operator
import statistics
from collections import defaultdict
from typing import NamedTuple

import z3

import sonccert
from sonccert.kernel.relations import Relation
from sonccert.parsing import read_problem
from tests.benchmarks.inequalities import LIMIT, rows
from tests.benchmarks.timing import timed

VERDICTS = {"unsat": "proved", "sat": "disproved", True: "proved", False: "disproved"}
SETTLED = ("proved", "disproved")
COMPARISONS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
COMPARISONS |= {"=": operator.eq, "!=": operator.ne}
CONNECTIVES = {"not": z3.Not, "and": z3.And, "or": z3.Or, "implies": z3.Implies, "iff": operator.eq}
WARM = "theorem warm (p q : ℝ) (h : 0 ≤ p) : p^2 + 3*q^2 + 1/(2*p) ≥ p*q ∨ q^2 = 2"


class Run(NamedTuple):
    expected: str | None
    ours: str
    our_seconds: float
    theirs: str
    their_seconds: float


def by_sonccert(text):
    try:
        return sonccert.prove(text, time_limit=LIMIT).status
    except sonccert.InputError:
        return "refused"


def by_z3(question):
    solver = z3.Solver()
    if isinstance(question, str):
        solver.from_string(question)
    else:
        assert_denial(solver, question)
    return VERDICTS.get(str(solver.check()), "undecided")


def assert_denial(solver, claim):
    @functools.cache
    def root(base, degree):
        name = z3.FreshReal()
        solver.add(name >= 0, math.prod([name] * degree) == term(base))
        return name

    def term(e):
        parts, k = list(map(term, e.operands)), e.number
        match e.kind:
            case "constant":
                return z3.Q(k.numerator, k.denominator)
            case "variable":
                return z3.Real(e.name)
            case "power":
                base = parts[0] if k.denominator == 1 else root(e.operands[0], k.denominator)
                power = math.prod([base] * abs(k.numerator), start=z3.RealVal(1))
                return power if k >= 0 else 1 / power
            case "negative":
                return -parts[0]
            case "abs":
                return z3.Abs(parts[0])
        combine = {
            "sum": operator.add,
            "product": operator.mul,
            "quotient": operator.truediv,
            "total_quotient": lambda a, b: z3.If(b == 0, 0, a / b),
            "min": lambda a, b: z3.If(a <= b, a, b),
            "max": lambda a, b: z3.If(a >= b, a, b),
        }
        return functools.reduce(combine[e.kind], parts)

    def formula(f):
        if isinstance(f, Relation):
            return COMPARISONS[f.comparison](term(f.left), term(f.right))
        return CONNECTIVES[f.connective](*map(formula, f.operands))

    solver.add(*map(formula, claim.given + claim.conditions))
    solver.add(z3.Not(z3.And(*map(formula, claim.goals))))


def measure(row, with_z3):
    text, warm_up = row["text"], functools.partial(by_sonccert, WARM)
    seconds, ours, _ = timed(functools.partial(by_sonccert, text), 2 * LIMIT, warm_up=warm_up)
    their_seconds, theirs = 0, None
    if with_z3 and ("status" in row or ours != "refused"):
        question = text if "status" in row else read_problem(text).claim
        warm_up = functools.partial(by_z3, read_problem(WARM).claim)
        their_seconds, theirs, _ = timed(functools.partial(by_z3, question), LIMIT, warm_up=warm_up)
    expected = VERDICTS.get(row.get("status", row.get("holds")))
    return Run(expected, ours or "failed", seconds, theirs or "undecided", their_seconds)


def summary(name, runs):
    def side(verdicts, seconds):
        times = [s for verdict, s in zip(verdicts, seconds, strict=True) if verdict in SETTLED]
        return f"{len(times)} | {statistics.median(times or [math.nan]):.3f}"

    _, ours, our_seconds, theirs, their_seconds = zip(*runs, strict=True)
    read = len(runs) - ours.count("refused")
    wrong = sum({run.ours, run.expected or run.theirs} == set(SETTLED) for run in runs)
    sides = f"{side(ours, our_seconds)} | {wrong} | {side(theirs, their_seconds)}"
    return f"| {name} | {len(runs)} | {read} | {sides} |"


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("sets", nargs="*", help="such as workbook, posts or hong; default: all")
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--no-z3", action="store_true")
    options = parser.parse_args()
    by_sonccert(WARM)
    found = defaultdict(list)
    for file in ("theorems", "posts", "smtlib"):
        for row in rows(f"{file}.jsonl", options.every):
            name = row.get("set", file)
            if not options.sets or {name, file} & set(options.sets):
                found[name].append(run := measure(row, not options.no_z3))
                print(
                    row["id"], *(f"{x:.3f}" if isinstance(x, float) else x for x in run), flush=True
                )
    print(f"\nsonccert and z3 {z3.get_version_string()}, at {LIMIT} s a problem\n")
    print("| set | problems | read | settled | median s | wrong | z3 settled | z3 median s |")
    print("| --- " * 8 + "|")
    print("\n".join(summary(name, runs) for name, runs in found.items()))


if __name__ == "__main__":
    main()
