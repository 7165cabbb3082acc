"""Circuits that leave no choice need no solver, and are decided exactly however close they are."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from sonccert.algebra.linear import barycentric
from sonccert.deadline import Deadline
from sonccert.kernel import radicals
from sonccert.kernel.circuits import Circuit
from sonccert.kernel.decomposition import excess
from sonccert.kernel.polynomial import Exponent
from sonccert.kernel.rationals import height
from sonccert.sonc.problem import SplitProblem

_MAX_BITS = 20_000


def _variables(exponent: Exponent) -> int:
    return sum(1 << i for i, power in enumerate(exponent) if power)


def _only_circuit(
    problem: SplitProblem, usable: Iterable[Exponent], inner: Exponent
) -> Circuit | None:
    usable = list(usable)
    weights = barycentric(usable, inner) if len(usable) <= len(inner) + 1 else None
    if weights is None or min(weights) < 0:
        return None
    outer = tuple(
        (e, problem.outer[e]) for e, weight in zip(usable, weights, strict=True) if weight
    )
    return Circuit(outer, (inner, -problem.inner[inner]), tuple(filter(None, weights)))


def single_circuit(problem: SplitProblem) -> Circuit | None:
    """The only circuit there is, nonnegative or not, with the whole of each coefficient."""
    if len(problem.inner) != 1:
        return None
    (inner,) = problem.inner
    # An outer term with a variable that the inner term lacks is of no use to it.
    absent = ~_variables(inner)
    return _only_circuit(problem, (e for e in problem.outer if not _variables(e) & absent), inner)


def leaf_circuits(problem: SplitProblem, deadline: Deadline) -> list[Circuit]:
    """Circuits that share at most one outer term with the rest, and take the least of it.

    Taking them out loses nothing, and may make others leaves in turn. So this unravels chains such
    as Σ (x_i - 2 x_(i+1))², whose terms at the zero differ too much for floating point.
    """
    masks = {e: _variables(e) for e in problem.outer}
    users: dict[Exponent, set[Exponent]] = {e: set() for e in problem.outer}
    forced: dict[Exponent, Circuit] = {}
    for inner in problem.inner:
        deadline.check()
        absent = ~_variables(inner)
        usable = [e for e, mask in masks.items() if not mask & absent]
        if (circuit := _only_circuit(problem, usable, inner)) is not None:
            usable = [e for e, _ in circuit.outer]
            forced |= {} if problem.free in usable else {inner: circuit}
        for exponent in usable:
            users[exponent].add(inner)
    left, waiting, leaves = dict(problem.outer), list(forced), []
    while waiting:
        deadline.check()
        if (circuit := forced.get(inner := waiting.pop())) is None:
            continue
        shared = [j for j, (e, _) in enumerate(circuit.outer) if len(users[e]) > 1]
        if len(shared) > 1 or not all(left[e] for e, _ in circuit.outer):
            continue
        circuit = replace(circuit, outer=tuple((e, left[e]) for e, _ in circuit.outer))
        if excess(circuit) in (0, 1) and (
            leaf := _leanest(circuit, *shared) if shared else circuit
        ):
            leaves.append(leaf)
            del forced[inner]
            for exponent, share in leaf.outer:
                left[exponent] -= share
                users[exponent].remove(inner)
                waiting += users[exponent] if len(users[exponent]) == 1 else ()
    return leaves


def _leanest(circuit: Circuit, j: int) -> Circuit | None:
    """The circuit with the least coefficient at outer term j, if that is a modest rational."""
    assert circuit.inner is not None
    own = circuit.weights[j]
    factors = [w / c for (_, c), w in zip(circuit.outer, circuit.weights, strict=True)]
    powers = [w / own for w in circuit.weights]
    factors[j], powers[j] = abs(circuit.inner[1]), 1 / own
    if sum(height(x) * p for x, p in zip(factors, powers, strict=True)) > _MAX_BITS:
        return None
    least = radicals.product(radicals.weighted_powers(radicals.valuations(factors), powers), own)
    if not isinstance(least, Fraction):
        return None
    return replace(
        circuit, outer=(*circuit.outer[:j], (circuit.outer[j][0], least), *circuit.outer[j + 1 :])
    )
