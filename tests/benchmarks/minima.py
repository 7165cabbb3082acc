"""`minimize` beside sageopt on the reference problems, and on chained Rosenbrock functions.

    python -m tests.benchmarks.minima reference [--every N] [--alone]
    python -m tests.benchmarks.minima rosenbrock [--sizes 20 200 1000]

sageopt gets the best of its low levels with ECOS, each within the same time limit. Its bounds are
floating-point numbers, with no certificate.
"""

import argparse
import json
import math
import os
import warnings
from functools import partial
from pathlib import Path

import numpy as np

import sonccert
from sonccert.deadline import Deadline
from sonccert.kernel.sequent import opening
from sonccert.parsing import read_objective
from sonccert.relaxations.lifting import lift
from tests.benchmarks.timing import timed

LIMIT = 60
# The degrees of the multipliers, of products of constraints, and of the modulation.
LEVELS = [(0, 1, 0), (1, 1, 0), (0, 2, 0), (0, 1, 1)]


def ours(objective, given):
    def summary(found):
        return found.bound and float(found.bound), found.gap and float(found.gap), found.finding

    work = partial(sonccert.minimize, objective, given=given, time_limit=LIMIT)
    seconds, found, megabytes = timed(work, 2 * LIMIT, summary)
    return seconds, megabytes, *(found or (None, None, "failed"))


def theirs(row, level):
    import sageopt

    warnings.simplefilter("ignore")
    question = read_objective(row["objective"], given=row["given"])
    program = lift(opening(question.statement)[0], question.expression, Deadline())
    signomial = any(k < 0 or k.denominator > 1 for m in program.monomials for _, k in m)
    kind = sageopt.Signomial if signomial else sageopt.Polynomial

    def function(p):
        exponents = [[float(dict(m).get(i, 0)) for i in range(len(program.bases))] for m in p]
        return kind(np.array(exponents), np.array(list(map(float, p.values()))))

    f = function(program.objective)
    kept = [c for c in program.constraints if not signomial or len(c.terms) > 1]
    sides = [[function(c.terms) for c in kept if c.equation == flag] for flag in (False, True)]
    relaxation = getattr(sageopt, f"{'sig' if signomial else 'poly'}_constrained_relaxation")
    p, q, ell = level
    domain = sageopt.infer_domain(f, *sides) if kept else None
    if signomial and not kept:
        problem = sageopt.sig_relaxation(f, ell=ell)
    else:
        problem = relaxation(f, *sides, domain, p=p, q=q, ell=ell)
    status, value = problem.solve(solver="ECOS", verbose=False)
    return value if status == "solved" and math.isfinite(value) else None


def reference(every, alone):
    lines = (Path(os.environ["SONCCERT_DATA"]) / "minima.jsonl").read_text("utf-8").splitlines()
    rows, tight, above = list(map(json.loads, lines))[::every], [0, 0], [0, 0]
    print(f"{'problem':30}{'finding':>9}{'short by':>10}{'s':>7}{'MB':>6}{'sageopt':>10}{'s':>7}")
    for row in rows:
        seconds, megabytes, bound, _, finding = ours(row["objective"], row["given"])
        peer, spent, scale = None, 0.0, max(1, abs(row["minimum"]))
        for level in [] if alone else LEVELS:
            if spent < LIMIT and (peer is None or row["minimum"] - peer > 1e-4 * scale):
                taken, value, _ = timed(partial(theirs, row, level), LIMIT - spent)
                spent += taken
                peer = max((x for x in (peer, value) if x is not None), default=None)
        short = [math.inf if x is None else (row["minimum"] - x) / scale for x in (bound, peer)]
        tight = [count + (abs(x) <= 1e-4) for count, x in zip(tight, short, strict=True)]
        above = [count + (x < -1e-8) for count, x in zip(above, short, strict=True)]
        figures = f"{short[0]:10.1e}{seconds:7.1f}{megabytes:6.0f}{short[1]:10.1e}{spent:7.1f}"
        print(f"{row['id']:30}{finding:>9}{figures}", flush=True)
    print(f"Of {len(rows)}, within 1e-4: sonccert {tight[0]}, sageopt {tight[1]}.")
    print(f"Above the minimum by more than 1e-8: sonccert {above[0]}, sageopt {above[1]}.")


def rosenbrock(sizes):
    print(f"{'variables':>9}{'finding':>9}{'bound':>14}{'gap':>9}{'s':>7}{'MB':>6}")
    for n in sizes:
        terms = (f"100*(x{i} - x{i - 1}^2)^2 + (1 - x{i})^2" for i in range(2, n + 1))
        balls = [range(start, min(start + 20, n + 1)) for start in range(1, n + 1, 20)]
        given = [" + ".join(f"x{i}^2" for i in ball) + " <= 1" for ball in balls]
        seconds, megabytes, bound, gap, finding = ours("1 + " + " + ".join(terms), given)
        figures = f"{bound or math.nan:14.6f}{gap or math.nan:9.1e}{seconds:7.1f}{megabytes:6.0f}"
        print(f"{n:9}{finding:>9}{figures}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("benchmark", choices=["reference", "rosenbrock"])
    parser.add_argument("--every", type=int, default=1, help="take every Nth problem")
    parser.add_argument("--alone", action="store_true", help="leave sageopt out")
    parser.add_argument("--sizes", type=int, nargs="+", default=[20, 200, 1000])
    options = parser.parse_args()
    sonccert.minimize("x^4 - x*y + y^2")
    if options.benchmark == "reference":
        reference(options.every, options.alone)
    else:
        rosenbrock(options.sizes)
