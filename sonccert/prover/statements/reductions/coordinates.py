"""Linear facts as new variables: shifts, differences, and the x, y, z of a triangle's sides."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from flint import fmpq, fmpq_mat

from sonccert.algebra.linear import echelon
from sonccert.algebra.rings import Poly
from sonccert.deadline import Deadline
from sonccert.kernel.expressions import variable
from sonccert.kernel.rules import Definition
from sonccert.prover.statements.goal import Fact, Goal, is_variable, primitive
from sonccert.prover.statements.search import Way, reduced
from sonccert.prover.statements.writing import fresh_names
from sonccert.solvers.nonnegative import basic_support


def facts_as_variables(goal: Goal, deadline: Deadline) -> Iterator[Way]:
    """If independent linear facts imply the other linear ones, they make the domain an orthant."""
    count = len(goal.names)
    linear = [fact for fact in goal.inequalities if fact.polynomial.total_degree() == 1]
    if all(is_variable(fact.polynomial) for fact in linear):
        return
    chosen = [primitive(fact.polynomial) for fact in _irredundant(linear, count)]
    forms = [*chosen, *goal.ring.gens()]
    _, pivots = echelon(fmpq_mat([_row(p, count)[:count] for p in forms]).transpose())
    if pivots[: len(chosen)] != list(range(len(chosen))) or all(map(is_variable, chosen)):
        return
    forms = sorted((forms[i] for i in pivots), key=lambda p: not is_variable(p))
    new = [p for p in forms if not is_variable(p)]
    fresh = fresh_names(goal.sequent, len(new), "uvwt", "pqrs", "xyzw", "hklm")
    steps = [Definition(name, goal.expression(p)) for name, p in zip(fresh, new, strict=True)]
    names = [*(goal.expression(p) for p in forms if is_variable(p)), *map(variable, fresh)]
    rows = [_row(p, count) for p in forms]
    inverse = fmpq_mat([row[:count] for row in rows]).inv()
    shifted = [x - row[count] for x, row in zip(goal.ring.gens(), rows, strict=True)]
    images = [
        sum((inverse[i, j] * x for j, x in enumerate(shifted)), goal.f * 0) for i in range(count)
    ]
    moved = replace(goal, sequent=goal.sequent.after(*steps)).composed(images, names)
    yield reduced(steps, moved.tidied(), exclusive=True)


def _row(p: Poly, count: int) -> list[fmpq]:
    """The coefficients of the variables, and the constant."""
    units = [tuple(int(i == j) for j in range(count)) for i in range(count + 1)]
    return [p[unit] for unit in units]


def _irredundant(linear: list[Fact], count: int) -> list[Fact]:
    """The facts without those that seem to be sums of others and of a positive number."""
    vectors = np.array([list(map(float, _row(fact.polynomial, count))) for fact in linear])
    vectors /= np.abs(vectors).max(axis=1, keepdims=True)
    kept = list(range(len(linear)))
    for i in reversed(range(len(linear))):
        others = np.vstack([vectors[[j for j in kept if j != i]], np.eye(count + 1)[-1]])
        if basic_support(others.T, vectors[i]) is not None:
            kept.remove(i)
    return [linear[i] for i in kept]
