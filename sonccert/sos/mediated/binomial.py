"""Binomial squares for a nonnegative circuit from a mediated graph: the paper's Theorem 3.

With μ(γ) the barycentric coordinates of γ and λ = μ(β), put W(γ) = Π (c_j / λ_j)^μ_j(γ). Then W(β)
is the circuit number Θ, and the square for a vertex γ with children γ', γ'' is
c_βγ (√W(γ') x^(γ'/2) - √W(γ'') x^(γ''/2))². That is the radical form. The rational form replaces
√(W(γ'') / W(γ')) by a short fraction ρ_γ and solves for the weights again.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from flint import arb

from sonccert.algebra.linear import barycentric, solve_sparse
from sonccert.algebra.rounding import shorten
from sonccert.deadline import Deadline
from sonccert.kernel import radicals
from sonccert.kernel.circuits import Circuit, Square
from sonccert.kernel.polynomial import Exponent, collect, is_even
from sonccert.kernel.precision import working_precision
from sonccert.kernel.rationals import from_ball, to_fmpq
from sonccert.sos.squares import half, monomial_square, rational_square

Row = tuple[Exponent, Exponent, Exponent]
# A product of base^exponent.
Powers = Sequence[tuple[int, Fraction]]

_COARSE = (Fraction(1, 2), Fraction(1, 5), Fraction(1, 20), Fraction(1, 100))
_MAX_BITS = 40_000


def _coordinates(
    anchors: Sequence[Exponent], rows: Sequence[Row]
) -> dict[Exponent, list[Fraction]]:
    return {point: barycentric(anchors, point) or [] for point in {p for row in rows for p in row}}


def _ratio_weights(circuit: Circuit, rows: Sequence[Row]) -> list[list[Fraction]]:
    """For each row, the powers of the c_j / λ_j whose product is ρ."""
    mu = _coordinates([exponent for exponent, _ in circuit.outer], rows)
    return [[v - a for v, a in zip(mu[row[0]], mu[row[1]], strict=True)] for row in rows]


def radical_squares(
    circuit: Circuit, rows: Sequence[Row], weights: Sequence[Fraction]
) -> list[Square]:
    """Theorem 3 for a circuit with rational coefficients."""
    assert circuit.inner is not None
    anchors = [exponent for exponent, _ in circuit.outer]
    factors = [
        [(b, Fraction(k)) for b, k in f.items()] for f in radicals.valuations(circuit.factors)
    ]
    return theorem_3(anchors, factors, circuit.inner, rows, weights)


def theorem_3(
    anchors: Sequence[Exponent],
    factors: Sequence[Powers],
    inner: tuple[Exponent, radicals.Number],
    rows: Sequence[Row],
    weights: Sequence[Fraction],
) -> list[Square]:
    """The paper's formula as it stands.

    `factors` are the c_j / λ_j, the `rows` start at β, and `weights` are the c_βγ.
    """
    (beta, c), mu = inner, _coordinates(anchors, rows)

    def powers_of_w(point: Exponent, power: Fraction) -> Powers:
        pairs = zip(factors, mu[point], strict=True)
        return [(base, k * share * power) for factor, share in pairs for base, k in factor]

    def power_of_w(point: Exponent, power: Fraction, scale: Fraction) -> radicals.Number:
        return radicals.product(powers_of_w(point, power), scale)

    def share_of_first_row(sign: int) -> radicals.Number:
        """c_ββ (Θ ± c) / 2Θ"""
        part, over_theta = weights[0] / 2, powers_of_w(beta, Fraction(-1))
        ratios = (
            radicals.product([*root, *over_theta], sign * x * part) for x, root in radicals.parts(c)
        )
        return radicals.add([part, *ratios])

    def square(weight: radicals.Number, row: Row, sign: int) -> Square:
        pairs = ((row[2], Fraction(1)), (row[1], Fraction(sign)))
        return Square(weight, tuple((half(p), power_of_w(p, Fraction(1, 2), s)) for p, s in pairs))

    squares = [square(weight, row, -1) for row, weight in zip(rows, weights, strict=True)]
    if is_even(beta):
        theta = power_of_w(beta, Fraction(1), Fraction(1))
        squares.append(monomial_square(beta, radicals.add([theta, c])))
    else:
        squares[:1] = (square(share_of_first_row(sign), rows[0], sign) for sign in (-1, 1))
    return [s for s in squares if radicals.sign(s.weight)]


def tight_squares(circuit: Circuit, rows: Sequence[Row]) -> list[Square] | None:
    """Rational squares for a circuit with |c| = Θ, where nothing may be rounded; if W allows."""
    factors, ratios = radicals.valuations(circuit.factors), []
    for powers in _ratio_weights(circuit, rows):
        ratio = radicals.product(radicals.weighted_powers(factors, powers))
        if not isinstance(ratio, Fraction):
            return None
        ratios.append(ratio)
    return _weigh([circuit], rows, ratios)


def rounded_squares(
    circuits: Sequence[Circuit], rows: Sequence[Row], deadline: Deadline
) -> list[Square] | None:
    """Rational squares, with the shortest ρ that will do, for circuits with |c| < Θ.

    Several circuits must have one simplex. They then share each square, if they can.
    """
    powers = _ratio_weights(circuits[0], rows)
    factors = [circuit.factors for circuit in circuits]
    last = None
    for tolerance in _tolerances(_MAX_BITS if len(circuits) == 1 else 20):
        deadline.check()
        with working_precision(80 + tolerance.denominator.bit_length()):
            logs = [
                sum((arb(to_fmpq(x)).log() for x in column), arb(0)) / len(circuits)
                for column in zip(*factors, strict=True)
            ]
            exact = (
                sum((to_fmpq(p) * x for p, x in zip(row, logs, strict=True) if p), arb(0)).exp()
                for row in powers
            )
            ratios = [shorten(from_ball(ratio), tolerance) for ratio in exact]
        if ratios != last and (squares := _weigh(circuits, rows, ratios)) is not None:
            return squares
        last = ratios
    return None


def _tolerances(bits: int) -> Iterator[Fraction]:
    yield from _COARSE
    digits = 3.0
    while digits < bits / 3:
        yield Fraction(1, 10 ** int(digits))
        digits *= 1.4


def _weigh(
    circuits: Sequence[Circuit], rows: Sequence[Row], ratios: Sequence[Fraction]
) -> list[Square] | None:
    """The weights at which the squares (x^(γ'/2) - ρ x^(γ''/2))² leave only the anchors' terms.

    None if a weight, or what is left at an anchor, is negative.
    """
    terms: Mapping[Exponent, Fraction] = collect(t for k in circuits for t in k.terms.items())
    place = {row[0]: i for i, row in enumerate(rows)}
    matrix = [{i: 2 * ratio} for i, ratio in enumerate(ratios)]
    for i, ((_, left, right), ratio) in enumerate(zip(rows, ratios, strict=True)):
        for child, entry in ((left, Fraction(1)), (right, ratio**2)):
            if child in place:
                matrix[place[child]][i] = -entry
    weights = solve_sparse(matrix, [abs(terms.get(vertex, Fraction(0))) for vertex in place])
    if weights is None or min(weights) < 0:
        return None
    left_over = {e: c for e, c in terms.items() if e not in place}
    for (_, left, right), ratio, weight in zip(rows, ratios, weights, strict=True):
        for child, entry in ((left, weight), (right, weight * ratio**2)):
            if child not in place:
                left_over[child] -= entry
    if min(left_over.values()) < 0:
        return None
    squares = [
        rational_square(
            weight, {half(a): Fraction(1), half(b): ratio if terms.get(v, 0) > 0 else -ratio}
        )
        for (v, a, b), ratio, weight in zip(rows, ratios, weights, strict=True)
    ]
    return squares + [monomial_square(e, c) for e, c in left_over.items() if c]
