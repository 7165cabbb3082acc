"""Proofs that are true by construction, in sizes that strain a writer."""

from fractions import Fraction

from sonccert.kernel.rules import Lemma
from sonccert.kernel.spelling import read_relation
from tests.kernel.samples import by, cases, proved


def bisection(depth, with_lemmas=False):
    """x + y >= 0 on the unit square, proved on each of 2^depth boxes."""

    def proof(low, size, level):
        if level == depth:
            return by(f"(x - {low[0]}) + (y - {low[1]}) + {sum(low)}")
        axis = level % 2
        half = tuple(s / 2 if i == axis else s for i, s in enumerate(size))
        middle = tuple(x + half[i] if i == axis else x for i, x in enumerate(low))
        lemmas = [Lemma(read_relation("x**2 + 1 >= 2*x"), by("(x - 1)**2"))] * with_lemmas
        halves = proof(middle, half, level + 1), proof(low, half, level + 1)
        return cases(f"{'xy'[axis]} >= {middle[axis]}", *halves, *lemmas)

    whole = proof((Fraction(0),) * 2, (Fraction(1),) * 2, 0)
    return proved("x + y >= 0", "0 <= x; x <= 1; 0 <= y; y <= 1", whole)


def many_lemmas(count):
    ks = range(1, count + 1)
    lemmas = [
        Lemma(read_relation(f"x + {k * k}/x >= {2 * k}"), by(f"(x - {k})**2", "x")) for k in ks
    ]
    total = " + ".join(f"(x + {k * k}/x - {2 * k})" for k in ks)
    goal = f"{count}*x + {sum(k * k for k in ks)}/x >= {2 * sum(ks)}"
    return proved(goal, "x > 0", by(total, "1", *lemmas))
