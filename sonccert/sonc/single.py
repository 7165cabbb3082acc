"""A problem that is one circuit needs no solver, and is decided exactly however close it is."""

from sonccert.algebra.linear import barycentric
from sonccert.certificate.evidence import Circuit
from sonccert.sonc.problem import Problem


def single_circuit(problem: Problem) -> Circuit | None:
    """The only circuit there is, nonnegative or not, with the whole of each coefficient."""
    if len(problem.inner) != 1:
        return None
    ((inner, size),) = problem.inner.items()
    # An outer term with a variable that the inner term lacks is of no use to it.
    usable = [
        term
        for term in problem.outer.items()
        if all(q or not p for p, q in zip(term[0], inner, strict=True))
    ]
    if len(usable) > len(inner) + 1:
        return None
    weights = barycentric([exponent for exponent, _ in usable], inner)
    if weights is None or min(weights) < 0:
        return None
    outer = tuple(term for term, weight in zip(usable, weights, strict=True) if weight)
    return Circuit(outer, (inner, -size), tuple(weight for weight in weights if weight))
