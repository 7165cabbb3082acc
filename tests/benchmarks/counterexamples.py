"""The search for counterexamples: python -m tests.benchmarks.counterexamples [EVERY]

It runs on the near misses of the reference data, as they are and in disguise: each variable x is
replaced by (p·x + q)/r, which moves the counterexamples off the simple points. Then it times the
quick search on the true statements. EVERY takes each so-manieth row alone. Times are CPU seconds.
"""

import json
import os
import random
import statistics
import sys
import time
from fractions import Fraction
from pathlib import Path

from sonccert.deadline import Deadline
from sonccert.kernel.expressions import add, constant, rewriter, scaled, variable
from sonccert.kernel.statement import Statement
from sonccert.parsing import read_problem
from sonccert.points.counterexamples import find_counterexample


def statements(name, every):
    lines = (Path(os.environ["SONCCERT_DATA"]) / name).read_text("utf-8").splitlines()
    rows = map(json.loads, lines[::every])
    return {row["id"]: read_problem(row["goal"], given=row["given"]).statement for row in rows}


def disguised(name, statement):
    draw = random.Random(name).choice
    rewrite = rewriter(
        {
            x: add(
                [
                    scaled(Fraction(draw([-5, 3, 7, 13]), draw([2, 11])), [x]),
                    constant(Fraction(draw([-4, 1, 5]), 3)),
                ]
            )
            for x in map(variable, statement.variables)
        }
    )
    sides = (tuple(r.rewritten(rewrite) for r in rs) for rs in (statement.goals, statement.given))
    return Statement(statement.variables, *sides)


def run(title, problems, thorough):
    seconds, missed = [], []
    for name, statement in problems.items():
        start = time.process_time()
        if find_counterexample(statement, Deadline(), thorough) is None:
            missed.append(name)
        seconds.append(time.process_time() - start)
    print(
        f"{title}: {len(problems) - len(missed)} of {len(problems)} refuted;",
        f"median {1000 * statistics.median(seconds):.1f} ms, at most {max(seconds):.2f} s",
        *(missed if thorough else ()),
    )


if __name__ == "__main__":
    every = int(sys.argv[1]) if sys.argv[1:] else 1
    false = statements("false-inequalities.jsonl", every)
    run("near misses, quick", false, False)
    run("near misses, thorough", false, True)
    run("in disguise, thorough", {name: disguised(name, s) for name, s in false.items()}, True)
    run("true statements, quick", statements("inequalities.jsonl", every), False)
