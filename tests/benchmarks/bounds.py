"""`lower_bound` beside sageopt with ECOS.

    python -m tests.benchmarks.bounds files     the benchmark files in SONCCERT_DATA
    python -m tests.benchmarks.bounds families  seeded families, tight and ten times as large
    python -m tests.benchmarks.bounds engines   our two engines on the same programs

A number after `files` or `engines` takes only every so many of the files.
We are timed from text to a checked result. sageopt is timed from a ready exponent matrix to a
floating-point bound, in the faster of its primal and dual forms. Each run is a process of its own,
forked after the imports, on one thread, and starts with one small problem that is not timed.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import csv
import sys
import warnings
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import geometric_mean

import numpy as np
import sageopt

import sonccert
from sonccert.deadline import Deadline
from sonccert.export.text import polynomial_text
from sonccert.kernel.polynomial import origin
from sonccert.parsing import read_statement
from sonccert.prover.minima.advice import USE_MINIMIZE
from sonccert.sonc.numerical.program import SplitProgram
from sonccert.sonc.problem import as_problem
from tests.benchmarks.timing import timed
from tests.families import generic, tight

LIMIT = 60
WARM = polynomial_text(generic(0, 3, 8, 6, degree=8))


def ours(text):
    result = sonccert.lower_bound(text, time_limit=10 * LIMIT)
    return None if result.reason not in (None, USE_MINIMIZE) else result.bound


def theirs(f, form):
    polynomial = sageopt.Polynomial(
        np.array(list(f.terms)), np.array([float(c) for c in f.terms.values()])
    )
    return sageopt.poly_relaxation(polynomial, form=form).solve(solver="ECOS", verbose=False)[1]


def peer(text):
    """The faster form, right or wrong. The second is stopped once it has lost."""
    f, warm = (read_statement(x).polynomial for x in (text, WARM))
    dual = timed(partial(theirs, f, "dual"), LIMIT, warm_up=partial(theirs, warm, "dual"))
    primal = timed(partial(theirs, f, "primal"), dual[0], warm_up=partial(theirs, warm, "primal"))
    return primal if primal[1] is not None and primal[0] < dual[0] else dual


def reference_files(every):
    folder = Path(os.environ["SONCCERT_DATA"]) / "soncsocp"
    with (folder / "bounds.tsv").open() as table:
        for row in list(csv.DictReader(table, delimiter="\t"))[::every]:
            yield (folder / row["file"]).read_text(), int(row["terms"]), float(row["bound"])


def files(every=1):
    runs = []
    for text, terms, bound in reference_files(every):
        own, other = timed(partial(ours, text), LIMIT, warm_up=partial(ours, WARM)), peer(text)
        right = [
            value is not None and abs(value - bound) <= 1e-5 * max(1, abs(bound))
            for _, value, _ in (own, other)
        ]
        runs.append((terms, own, other, *right))
    print(
        "| terms | files | sonccert, s | sageopt, s | ratio | least ratio | right: ours, theirs |"
    )
    print("| --- " * 7 + "|")
    for low, high in ((0, 49), (50, 50), (100, 100), (200, 300), (500, 500), (50, 500)):
        if not (chosen := [run for run in runs if low <= run[0] <= high]):
            continue
        own, other = (geometric_mean(run[i][0] for run in chosen) for i in (1, 2))
        least = min(run[2][0] / run[1][0] for run in chosen)
        right = ", ".join(str(sum(run[i] for run in chosen)) for i in (3, 4))
        sizes = sorted({min(run[0] for run in chosen), max(run[0] for run in chosen)})
        print(
            f"| {' to '.join(map(str, sizes))} | {len(chosen)} | {own:.3f} | {other:.3f} "
            f"| {other / own:.1f} | {least:.1f} | {right} |"
        )
    print(f"\nPeak memory, with both tools loaded: {max(run[1][2] for run in runs):.0f} MB.")
    print(f"sageopt was stopped at {LIMIT} s on {sum(run[2][0] >= LIMIT for run in runs)} files.")


def families():
    ladder = [
        *(("tight", 6, terms, partial(tight, degree=16)) for terms in (50, 150, 500)),
        ("tight", 10, 5000, partial(tight, degree=10)),
        *(("generic", 10, terms, generic) for terms in (50, 500, 5000)),
        *(
            ("tight, sparse", n, n * 25 // 2, partial(tight, degree=8, support=2))
            for n in (40, 400)
        ),
        *(
            ("generic, sparse", n, n * 25 // 2, partial(generic, degree=8, support=3))
            for n in (40, 400)
        ),
    ]
    print("| family | variables | terms | sonccert, s | MB | bound | sageopt, s | its bound |")
    print("| --- " * 8 + "|")
    for name, variables, terms, make in ladder:
        outer = max(terms // 5, 15)
        f = make(1, variables, outer, terms - outer)
        text = polynomial_text(f)
        seconds, bound, peak = timed(partial(ours, text), 10 * LIMIT, warm_up=partial(ours, WARM))
        other, value, _ = peer(text)
        shown = [
            "none" if x is None else "0" if x == 0 else f"{float(x):.7g}" for x in (bound, value)
        ]
        print(
            f"| {name} | {variables} | {len(f.terms)} | {seconds:.2f} | {peak:.0f} | {shown[0]} "
            f"| {f'over {LIMIT}' if other >= LIMIT else f'{other:.2f}'} | {shown[1]} |",
            flush=True,
        )


def gap_reached(f, conic):
    program = SplitProgram(replace(as_problem(f, "real"), free=origin(f)), Deadline())
    solutions = program.newton_solutions()
    if conic:
        solutions = program.conic_solutions(next(solutions))
    return any(solution.gap < 1e-5 for solution in solutions)


def engines(every=1):
    polynomials = [
        read_statement(text).polynomial for text, n, _ in reference_files(every) if n >= 50
    ]
    print("| engine | files | gap below 1e-5 | geometric mean, s |")
    print("| --- " * 4 + "|")
    for name, conic in (("Newton", False), ("Clarabel", True)):
        runs = [timed(partial(gap_reached, f, conic), 10) for f in polynomials]
        mean = geometric_mean(run[0] for run in runs)
        print(f"| {name} | {len(runs)} | {sum(bool(run[1]) for run in runs)} | {mean:.3f} |")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    warm = "x^4 + x^2 - x^3 - x + 1"
    ours(warm)
    ours(polynomial_text(tight(0, 6, 60, 240, degree=16)))
    for form in ("primal", "dual"):
        theirs(read_statement(warm).polynomial, form)
    gap_reached(read_statement(warm).polynomial, conic=True)
    {"files": files, "families": families, "engines": engines}[sys.argv[1]](*map(int, sys.argv[2:]))
