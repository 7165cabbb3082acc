"""Which covers matter: how many sample parameters each certifies. None of it is evidence."""

from dataclasses import replace

import numpy as np

from sonccert.evidence.conditions.evidence import Conditions, Family, Gains, Tally, kind
from sonccert.evidence.conditions.formulas import Formulas
from sonccert.kernel.expressions import ZERO
from sonccert.points.grid import random_points
from sonccert.points.problem import LocalProblem
from sonccert.prover.conditions.arrays import Arrays
from sonccert.solvers.arrays import Flags, Floats

_DRAWN = 5_000


def ranked_on_samples(evidence: Conditions, samples: Floats) -> Conditions:
    """With the covers in order, the one that certifies most of the user's samples first."""
    arrays = Arrays(Formulas(evidence))
    allowed, every = int(arrays.meets(samples, [[]]).sum()), arrays.certified(samples)
    met = every[: len(evidence.covers)]
    order = np.argsort(-met.sum(axis=1), kind="stable")
    met = met[order]
    return replace(
        evidence,
        covers=tuple(evidence.covers[i] for i in order),
        tally=Tally(allowed, int(every.any(axis=0).sum()), tuple(met.sum(axis=1).tolist())),
        gains=_gains(met, allowed),
    )


def ranked_at_random(evidence: Conditions) -> Conditions:
    arrays, points = Arrays(Formulas(evidence)), _random_parameters(evidence.family)
    met = arrays.roughly_certified(points)[: len(evidence.covers)]
    return replace(evidence, gains=_gains(met, int(arrays.sample(points).allowed.sum())))


def _random_parameters(family: Family) -> Floats:
    problem = LocalProblem(family.parameters, ZERO, family.sequent.facts)
    return random_points(problem.low, problem.high, _DRAWN, 0)


def with_what_adds(formulas: Formulas, samples: Floats | None) -> Conditions | None:
    """None unless the last mixture alone certifies some samples, or random parameters.

    A cover then stays if it certifies any that the mixtures do not; or if it is pure, any at all.
    """
    evidence, points = formulas.evidence, _random_parameters(formulas.family)
    if samples is not None:
        points = np.vstack([points, samples[:_DRAWN]])
    met = Arrays(formulas).roughly_certified(points)
    last = len(formulas.mixtures[-1].sufficient)
    if len(met) == last:
        return evidence
    if not (met[-last:] & ~met[:-last].any(axis=0)).any():
        return None
    by_mixtures = met[len(evidence.covers) :].any(axis=0)
    covers = [
        cover
        for cover, own in zip(evidence.covers, met, strict=False)
        if (own if kind(cover) == "pure" else own & ~by_mixtures).any()
    ]
    return replace(evidence, covers=tuple(covers))


def _gains(met: Flags, samples: int) -> Gains:
    """`met` has a row for each cover. The next is always the one that adds the most."""
    gains: dict[int, int] = {}
    while met.any():
        best = int(met.sum(axis=1).argmax())
        gains[best] = int(met[best].sum())
        met = met[:, ~met[best]]
    return Gains(samples, tuple(gains.items()))
