"""Save large proofs for `rocq` and `lean`: long numbers, many circuits, and a bisection tree.

python -m tests.benchmarks.rocq_scale FOLDER && python -m tests.benchmarks.rocq FOLDER
"""

import itertools
import random
import sys
from fractions import Fraction
from pathlib import Path

from flint import fmpq_mpoly_ctx

from sonccert.formats.statements import verdict_json
from sonccert.kernel import expressions as ex
from sonccert.kernel.rationals import to_fmpq
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Cases, Identity, MeanInequality, Proof, Verdict
from sonccert.kernel.spelling import read_expression
from sonccert.kernel.statement import Statement

RNG = random.Random(0)
X, Y, Z = map(ex.variable, "xyz")


def number(digits=30):
    return Fraction(RNG.randrange(1, 10**digits), 10**digits)


def verdict(f, given, proof):
    return Verdict(Statement(("x", "y", "z"), (Relation(f, ">="),), given), "proved", (proof,))


def squares():
    """15 squares of 20 terms with 30 digits, against their sum multiplied out."""
    ring = fmpq_mpoly_ctx.get(("x", "y", "z"))
    basis = [m for m in itertools.product(range(4), repeat=3) if sum(m) <= 3]
    rows = [ring.from_dict({m: to_fmpq(number()) for m in basis}) for _ in range(15)]

    def read(p):
        return read_expression(str(p).replace("^", "**"))

    total = ex.add(ex.power(read(p), 2) for p in rows)
    return verdict(read(sum(p * p for p in rows)), (), Proof((), Identity(total)))


def circuits():
    """40 tight circuits with 15 digits."""
    steps = []
    for k in range(1, 41):
        c = number(15)
        inner = ex.scaled(-4 * c, [ex.power(X, k), Y, Z])
        outer = [
            ex.scaled(2 * c, [ex.power(X, 2 * k), ex.power(Z, 2)]),
            ex.scaled(2 * c, [ex.power(Y, 2)]),
        ]
        steps.append(MeanInequality(tuple(outer), inner, (Fraction(1, 2),) * 2))
    total = ex.add(step.expression for step in steps)
    return verdict(total, (), Proof(tuple(steps), Identity(total)))


def bisection(depth=7):
    """128 leaves, each with the 25 Bernstein coefficients of a polynomial of degree 4 by 4."""

    def tree(box, level):
        if level < depth:
            x, (low, high) = (X, Y)[level % 2], box[level % 2]
            middle = (low + high) / 2
            halves = [box | {level % 2: half} for half in ((middle, high), (low, middle))]
            cut = Relation(x, ">=", ex.constant(middle))
            return Proof((), Cases(cut, *(tree(half, level + 1) for half in halves)))
        bases = []
        for x, (low, high) in zip((X, Y), box.values(), strict=True):
            sides = ex.subtract(x, ex.constant(low)), ex.subtract(ex.constant(high), x)
            above, below = (1 + high) / (high - low), (1 + low) / (high - low)
            bases.append(
                [
                    (n * above**k * below ** (4 - k), [*map(ex.power, sides, (k, 4 - k))])
                    for k, n in enumerate((1, 4, 6, 4, 1))
                ]
            )
        terms = (ex.scaled(c * d, p + q) for (c, p), (d, q) in itertools.product(*bases))
        return Proof((), Identity(ex.add(terms)))

    unit = Fraction(0), Fraction(1)
    given = tuple(
        Relation(x, c, end) for x in (X, Y) for c, end in ((">=", ex.ZERO), ("<=", ex.ONE))
    )
    return verdict(read_expression("(x + 1)**4*(y + 1)**4"), given, tree({0: unit, 1: unit}, 0))


if __name__ == "__main__":
    (folder := Path(sys.argv[1])).mkdir(exist_ok=True)
    for make in (squares, circuits, bisection):
        (folder / f"{make.__name__}.json").write_text(verdict_json(make()), "utf-8")
