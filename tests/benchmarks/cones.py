"""Cone counts and solve times beside CVXPY's own geo_mean and pnorm.

Counts are read from the program that CVXPY hands to the solver. CVXPY is allowed denominators
large enough to use the same weights exactly.
"""

import csv
import os
import random
import time
import warnings
from fractions import Fraction
from pathlib import Path
from statistics import median

import cvxpy as cp
import numpy as np

from sonccert.cones import (
    cone_representation,
    geo_mean_constraints,
    pnorm_constraints,
    power_cone_constraints,
)

EXACT = 2**30


def cone_count(problem):
    return len(problem.get_problem_data(cp.ECOS)[0]["dims"].soc)


def cvxpy_count(weights):
    x = cp.Variable(len(weights))
    return cone_count(cp.Problem(cp.Maximize(cp.geo_mean(x, weights, max_denom=EXACT)), [x <= 1]))


def count_row(label, vectors):
    start = time.perf_counter()
    ours = [cone_representation(weights, time_limit=1) for weights in vectors]
    seconds = (time.perf_counter() - start) / len(vectors)
    theirs = [cvxpy_count(weights) for weights in vectors]
    gaps = [other - own.count for own, other in zip(ours, theirs, strict=True)]
    print(
        f"| {label} | {len(vectors)} | {sum(own.lower_bound for own in ours)} "
        f"| {sum(own.count for own in ours)} | {sum(theirs)} "
        f"| {sum(gap > 0 for gap in gaps)} | {sum(gap < 0 for gap in gaps)} "
        f"| {sum(own.optimal for own in ours)} | {seconds * 1e3:.1f} |",
        flush=True,
    )


def counts():
    print(
        "| weights | vectors | lower bound | sonccert | CVXPY | fewer on | more on "
        "| proved minimal | ms each, limit 1 s |"
    )
    print("| --- |" + " ---: |" * 8)
    table = Path(os.environ.get("SONCCERT_DATA", "")) / "cone-sizes.tsv"
    if table.exists():
        rows = csv.DictReader(table.read_text("utf-8").splitlines(), delimiter="\t")
        count_row(table.name, [list(map(int, row["weights"].split(","))) for row in rows])
    chance = random.Random(0)
    for size, most in [
        (2, 50_000),
        (3, 100),
        (3, 10_000),
        (5, 10),
        (5, 1_000),
        (10, 100),
        (50, 50),
    ]:
        vectors = [[chance.randint(1, most) for _ in range(size)] for _ in range(10)]
        count_row(f"{size} up to {most:,}", vectors)


def production(ours, weights=(13, 10, 4), plants=150):
    """Plants with Cobb-Douglas output share a budget."""
    prices = np.random.default_rng(0).uniform(1, 3, (plants, len(weights)))
    x, t = cp.Variable(prices.shape), cp.Variable(plants)
    constraints = [cp.sum(cp.multiply(prices, x)) <= plants, x <= 1]
    for i in range(plants):
        atom = [t[i] <= cp.geo_mean(x[i], weights)]
        constraints += geo_mean_constraints(x[i], t[i], weights) if ours else atom
    return cp.Problem(cp.Maximize(cp.sum(t)), constraints)


def residual(rows, columns=10):
    chance = np.random.default_rng(0)
    return chance.normal(size=(rows, columns)) @ cp.Variable(columns) - chance.normal(size=rows)


def regression(ours, p=Fraction(43, 31)):
    x, t = residual(500), cp.Variable()
    constraints = pnorm_constraints(x, t, p) if ours else [cp.pnorm(x, p) <= t]
    return cp.Problem(cp.Minimize(t), constraints)


def power(ours, p=Fraction(17, 6), weights=(19, 6, 4)):
    x, z = residual(500), cp.Variable(len(weights))
    atoms = [cp.pnorm(x, p) <= cp.geo_mean(z, weights)]
    constraints = power_cone_constraints(x, z, p, weights) if ours else atoms
    return cp.Problem(cp.Minimize(cp.sum(z)), constraints)


def solve_time(problem, solver):
    times = []
    for _ in range(5):
        problem.solve(solver=solver, warm_start=False)
        times.append(problem.solver_stats.solve_time)
    return f"{median(times) * 1e3:.1f}" + " (inaccurate)" * (problem.status != cp.OPTIMAL)


def solve_times():
    print(
        "| model | solver | cones, sonccert | cones, CVXPY | solver ms, sonccert "
        "| solver ms, CVXPY | relative gap in optimum |"
    )
    print("| --- | --- |" + " ---: |" * 5)
    for model in (production, regression, power):
        ours, theirs = model(True), model(False)
        sizes = cone_count(ours), cone_count(theirs)
        for solver in (cp.CLARABEL, cp.ECOS):
            fast, slow = solve_time(ours, solver), solve_time(theirs, solver)
            print(
                f"| {model.__name__} | {solver} | {sizes[0]} | {sizes[1]} | {fast} "
                f"| {slow} | {abs(ours.value / theirs.value - 1):.0e} |",
                flush=True,
            )


if __name__ == "__main__":
    # CVXPY advises its power cones, which ECOS and many other solvers do not have.
    warnings.filterwarnings("ignore", message=".*approximat.*")
    warnings.filterwarnings("ignore", message=".*inaccurate.*")  # The table says so.
    counts()
    print()
    solve_times()
