"""From what a search has found to the best answer that passes the checker in time."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from sonccert.algebra.rounding import decimal_below
from sonccert.deadline import Deadline, OutOfTime
from sonccert.evidence.minima.checker import check_optimum
from sonccert.evidence.minima.evidence import Optimum
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.rationals import height
from sonccert.kernel.rules import Proof
from sonccert.prover.minima.incumbent import Incumbent
from sonccert.relaxations.program import Bound

# A fraction of more bits than this is written as a decimal, unless it is the minimum itself.
_SHORT = 24


def best_checked(
    claim: Optimum,
    incumbent: Incumbent,
    bounds: Sequence[Bound],
    complete: Callable[[Proof], Proof],
) -> Optimum:
    """`claim` has the question, and the curve or contradiction if there is one.

    `complete` makes the proof of a bound into one for the question as it was asked.
    Before a long proof a quick one is checked, so that the time limit cannot take both.
    """
    faults: list[str] = []

    def passing(optimum: Optimum) -> Optimum | None:
        try:
            check_optimum(optimum)
        except (Fault, TooLarge) as fault:
            faults.append(f"More evidence was found, but did not pass the checker: {fault}.")
            return None
        return optimum

    if (claim.curve or claim.proof) and passing(claim):
        return claim
    blank, sign, lowest = Optimum(claim.question, claim.tolerance), incumbent.sign, incumbent.lowest
    pointed = passing(replace(blank, lowest=lowest and replace(lowest, value=sign * lowest.value)))
    best = pointed or blank
    longest = bounds[-1].seconds if bounds else 0
    quick = [bound for bound in bounds if longest > 2 and bound.seconds < longest / 5]
    for group in (quick, bounds[bounds.index(quick[-1]) + 1 :] if quick else bounds):
        proved = (_proved(best, bound, incumbent, complete) for bound in reversed(group))
        best = next(filter(None, map(passing, filter(None, proved))), best)
    return replace(best, reason=faults[0] if faults else None)


def _proved(
    optimum: Optimum, bound: Bound, incumbent: Incumbent, complete: Callable[[Proof], Proof]
) -> Optimum | None:
    value = bound.value
    if height(value) > _SHORT and value != incumbent.value:
        value = decimal_below(value, min(incumbent.slack(value) / 10, abs(value) / 10**6))
    try:
        proof = bound.prove(value, Deadline(incumbent.end.end + 1))
    except (OutOfTime, ArithmeticError, RecursionError):
        return None
    if proof is None:
        return None
    return replace(optimum, bound=incumbent.sign * value, proof=complete(proof))
