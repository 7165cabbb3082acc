"""Which covers matter: how many sample parameters each certifies. None of it is evidence."""

from dataclasses import replace

import numpy as np

from sonccert.evidence.conditions.evidence import Conditions, Gains, Tally
from sonccert.evidence.conditions.formulas import Formulas
from sonccert.prover.conditions.arrays import Arrays, Sample
from sonccert.solvers.arrays import Flags, Floats


def ranked_on_samples(evidence: Conditions, samples: Floats) -> Conditions:
    """With the covers in order, the one that certifies most of the user's samples first."""
    formulas = Formulas(evidence)
    flags = Arrays(formulas).meets(samples, [[], *map(formulas.demands, evidence.covers)])
    allowed, met = int(flags[0].sum()), flags[1:]
    order = np.argsort(-met.sum(axis=1), kind="stable")
    met = met[order]
    return replace(
        evidence,
        covers=tuple(evidence.covers[i] for i in order),
        tally=Tally(allowed, int(met.any(axis=0).sum()), tuple(met.sum(axis=1).tolist())),
        gains=_gains(met, allowed),
    )


def ranked_at_random(evidence: Conditions, arrays: Arrays, drawn: Sample) -> Conditions:
    with np.errstate(all="ignore"):
        margins = arrays.margins(drawn, list(map(arrays.formulas.demands, evidence.covers)))
    return replace(evidence, gains=_gains(margins >= 1, len(drawn.allowed)))


def _gains(met: Flags, samples: int) -> Gains:
    """`met` has a row for each cover. The next is always the one that adds the most."""
    gains: dict[int, int] = {}
    while met.any():
        best = int(met.sum(axis=1).argmax())
        gains[best] = int(met[best].sum())
        met = met[:, ~met[best]]
    return Gains(samples, tuple(gains.items()))
