"""`find` beside a plain CVXPY model of sums of squares, on the reference programs.

    SONCCERT_DATA=... python -m tests.benchmarks.unknowns [--every N] [--alone]

The model is Putinar's certificate of the least degree, solved by Clarabel. It takes polynomial
claims alone. Its time runs from expanded polynomials, and that of `find` from text to a checked
answer. Its values count as valid if, as the rationals that they are, they meet the constraints and
`prove` proves each claim; and as false if a constraint fails or `prove` finds a counterexample.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
import itertools
import math
import statistics
import warnings
from collections import Counter, defaultdict
from functools import partial

import cvxpy
import numpy as np
import sympy
from scipy import sparse

import sonccert
from tests.benchmarks.inequalities import difference, rows
from tests.benchmarks.timing import timed

LIMIT, MAX_BLOCK = 60, 200
WARM = {
    "unknowns": ["c"],
    "claims": [{"goal": "x**4 + c >= x", "given": ["x >= 0"]}],
    "constraints": [],
    "sense": "minimize",
    "objective": "c",
}


def ours(row):
    objective = {row["sense"]: row["objective"]} if row["sense"] else {}
    return sonccert.find(
        row["claims"], row["unknowns"], given=row["constraints"], time_limit=LIMIT, **objective
    )


def affine(expression, unknowns):
    poly = sympy.Poly(expression, *unknowns)
    return [float(poly.coeff_monomial(m)) for m in (*unknowns, 1)]


def expanded(row):
    """For each claim its terms and its hypotheses; None if one is no polynomial."""
    unknowns, claims = sympy.symbols(row["unknowns"]), []
    for claim in row["claims"]:
        goal, given = difference(claim["goal"])[1], list(map(difference, claim["given"]))
        variables = sorted(
            sympy.Tuple(goal, *(h for _, h in given)).free_symbols - {*unknowns}, key=str
        )
        if not all(e.is_polynomial(*variables) for e in (goal, *(h for _, h in given))):
            return None
        terms = {e: affine(c, unknowns) for e, c in sympy.Poly(goal, *variables).terms()}
        facts = [(sign, sympy.Poly(h, *variables).terms()) for sign, h in [(">=", 1), *given]]
        claims.append((terms, facts))
    constraints = [(sign, affine(e, unknowns)) for sign, e in map(difference, row["constraints"])]
    return claims, constraints, affine(sympy.sympify(row["objective"] or 0), unknowns)


def monomials(count, degree):
    chosen = (
        itertools.combinations_with_replacement(range(count + 1), degree) if degree >= 0 else ()
    )
    return np.array([[members.count(i) for i in range(count)] for members in chosen])


def putinar(terms, facts, unknowns):
    count, places = len(next(iter(terms))), defaultdict(lambda: len(places))
    degree = max(sum(e) for e in (*terms, *(e for _, h in facts for e, _ in h)))
    degree += degree % 2
    if math.comb(count + degree // 2, count) > MAX_BLOCK:
        raise MemoryError
    parts = [
        ([(places[e], j, -x) for e, form in terms.items() for j, x in enumerate(form)], unknowns)
    ]
    for sign, h in facts:
        room = degree - max(sum(e) for e, _ in h)
        if sign == "==":
            products = monomials(count, room)
            entries = cvxpy.Variable(len(products))
        else:
            basis = monomials(count, room // 2)
            products = (basis[:, None] + basis).reshape(-1, count)
            entries = cvxpy.vec(cvxpy.Variable((len(basis),) * 2, PSD=True), order="C")
        parts.append(
            (
                [(places[tuple(m + e)], j, float(c)) for j, m in enumerate(products) for e, c in h],
                entries,
            )
        )
    total = 0
    for triples, entries in parts:
        i, j, values = zip(*triples, strict=True)
        total += sparse.csr_array((values, (i, j)), (len(places), entries.size)) @ entries
    return total == 0


def theirs(row, model):
    warnings.simplefilter("ignore")
    claims, constraints, objective = model
    values = cvxpy.Variable(len(row["unknowns"]))
    unknowns = cvxpy.hstack([values, np.ones(1)])
    conditions = [putinar(terms, facts, unknowns) for terms, facts in claims]
    for sign, form in constraints:
        conditions.append(
            np.array(form) @ unknowns == 0 if sign == "==" else np.array(form) @ unknowns >= 0
        )
    sense = cvxpy.Maximize if row["sense"] == "maximize" else cvxpy.Minimize
    problem = cvxpy.Problem(sense(np.array(objective) @ unknowns), conditions)
    problem.solve(solver="CLARABEL")
    finding = problem.status.removesuffix("_inaccurate")
    finding = "feasible" if finding == "optimal" and not row["sense"] else finding
    return finding, float(problem.value), None if values.value is None else values.value.tolist()


def validity(row, values):
    exact = dict(zip(sympy.symbols(row["unknowns"]), map(sympy.Rational, values), strict=True))
    for sign, e in map(difference, row["constraints"]):
        if e.xreplace(exact) < 0 or (sign == "==" and e.xreplace(exact) != 0):
            return "false"
    statuses = {
        sonccert.prove(
            difference(claim["goal"])[1].xreplace(exact), given=claim["given"], time_limit=10
        ).status
        for claim in row["claims"]
    }
    return "false" if "disproved" in statuses else "valid" if statuses == {"proved"} else "open"


def is_right(row, finding, value):
    optimum = row["optimum"]
    return finding == row["answer"] and (
        optimum is None or abs(value - optimum) <= 1e-4 * max(1, abs(optimum))
    )


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--alone", action="store_true", help="leave CVXPY out")
    options = parser.parse_args()
    ours(WARM), theirs(WARM, expanded(WARM))
    counts, times = Counter(), defaultdict(list)
    for row in (programs := rows("programs.jsonl", options.every)):

        def summary(found):
            return found.finding, found.value, bool(sonccert.verify(found))

        seconds, found, megabytes = timed(
            partial(ours, row), 2 * LIMIT, summary, partial(ours, WARM)
        )
        finding, value, holds = found or ("failed", None, False)
        counts["find right"] += is_right(row, finding, value)
        counts["find verified"] += holds and finding != "unknown"
        times["find"].append(seconds)
        line = f"{row['id']:28}{finding:>11}{seconds:7.2f} s{megabytes:5.0f} MB"
        if not options.alone and (model := expanded(row)):
            warm_up = partial(theirs, WARM, expanded(WARM))
            other, found, _ = timed(partial(theirs, row, model), LIMIT, warm_up=warm_up)
            finding, value, values = found or ("failed", None, None)
            checked = validity(row, values) if values else "no values"
            counts["CVXPY right"] += is_right(row, finding, value)
            counts[f"CVXPY {checked}"] += 1
            times["CVXPY, where it answers"] += [other] if found else []
            times["find on those"] += [seconds] if found else []
            line += f" |{finding:>11}{other:7.2f} s  {checked}"
        print(line, flush=True)
    print(f"Of {len(programs)}: {dict(counts)}")
    print(
        "Median seconds:", {name: round(statistics.median(own), 3) for name, own in times.items()}
    )


if __name__ == "__main__":
    main()
