"""The check of the weighted AM-GM inequality on terms as they are written."""

from collections import defaultdict
from fractions import Fraction

from sonccert.kernel.expressions import Expression, factors
from sonccert.kernel.faults import Budget, TooLarge, require
from sonccert.kernel.radicals import compare_product
from sonccert.kernel.rationals import height, to_fmpq
from sonccert.kernel.rules import MeanInequality


def check_mean_inequality(mean: MeanInequality, budget: Budget) -> None:
    """All but the signs of the terms, which are the checker's to find."""
    weights = mean.weights
    require(
        len(weights) == len(mean.outer) and sum(weights) == 1 and min(weights) > 0,
        "a circuit needs a positive weight for each outer term, and their sum must be 1",
    )
    require(mean.power > 0, "the power of a circuit must be positive")
    # Π (t_j/λ_j)^(power·λ_j) / |inner|, which must be a number, and at least 1.
    numbers: defaultdict[Fraction, Fraction] = defaultdict(Fraction)
    others: defaultdict[Expression, Fraction] = defaultdict(Fraction)
    powers = factors(mean.inner, Fraction(-1))
    for term, weight in zip(mean.outer, weights, strict=True):
        powers += factors(term, mean.power * weight)
        numbers[weight] -= mean.power * weight
    for base, exponent in powers:
        if base.kind == "constant":
            numbers[abs(base.number)] += exponent
        else:
            others[base] += exponent
    require(
        not any(others.values()) and 0 not in numbers,
        "the inner term of a circuit is not the weighted mean of its outer terms",
    )
    budget.spend((len(numbers) + sum(map(height, numbers)) // 400) ** 2)
    sign = compare_product(list(map(to_fmpq, numbers)), list(map(to_fmpq, numbers.values())))
    if sign is None:
        raise TooLarge("it takes too many digits to compare a circuit with its circuit number")
    require(sign >= 0, "the inner term of a circuit is not within its circuit number")
