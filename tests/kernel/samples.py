"""Proofs written by hand, with every rule among them."""

from fractions import Fraction

from sonccert.kernel.circuits import Circuit, Square
from sonccert.kernel.formulas import sides
from sonccert.kernel.polynomial import Polynomial
from sonccert.kernel.rules import (
    Cases,
    Contradiction,
    Decomposition,
    Deduction,
    Definition,
    Forgetting,
    Identity,
    Lemma,
    MeanInequality,
    Proof,
    Symmetry,
    Unfolding,
    Verdict,
)
from sonccert.kernel.spelling import read_expression as e
from sonccert.kernel.spelling import read_formula as r
from sonccert.kernel.statement import make_claim

TURN = {"a": "b", "b": "c", "c": "a"}
BACK = {"a": "c", "b": "a", "c": "b"}
POSITIVE = "a > 0; b > 0; c > 0"
NONNEGATIVE = "a >= 0; b >= 0; c >= 0"


def statement(goals, given=""):
    goals, given = (tuple(map(r, filter(None, text.split(";")))) for text in (goals, given))
    names = {name for side in sides(*goals, *given) for name in side.variables}
    return make_claim(sorted(names), goals, given)


def by(total, multiplier="1", *steps):
    return Proof(steps, Identity(e(total), e(multiplier)))


def cases(relation, holds, fails, *steps):
    return Proof(steps, Cases(r(relation), holds, fails))


def deduced(premise, *steps):
    return Proof(steps, Deduction(r(premise)))


def leaf(terms, base, **evidence):
    """A decomposition of a polynomial in one variable, whose terms are given by their powers."""
    g = Polynomial(("t",), {(k,): Fraction(c) for k, c in terms.items()})
    return Proof((), Decomposition(g, (e(base),), **evidence))


def square(terms, weight=1):
    return Square(Fraction(weight), tuple(((k,), Fraction(c)) for k, c in terms.items()))


def proved(goals, given, *proofs):
    return Verdict(statement(goals, given), "proved", proofs)


def thirds(*outer, inner, power=1):
    return MeanInequality(tuple(map(e, outer)), e(inner), (Fraction(1, 3),) * 3, power)


# t^3 + 2 - 3t, which is nonnegative for t >= 0.
CUBIC = {3: 1, 0: 2, 1: -3}
CUBIC_CIRCUIT = Circuit(
    outer=(((3,), Fraction(1)), ((0,), Fraction(2))),
    inner=((1,), Fraction(-3)),
    weights=(Fraction(1, 3), Fraction(2, 3)),
)
SCHUR = "a*(a - b)*(a - c) + b*(b - c)*(b - a) + c*(c - a)*(c - b) >= 0"
SAMPLES = {
    "fraction": proved("x + 1/x >= 2", "x > 0", by("(x - 1)**2", "x")),
    "nesbitt": proved(
        "a/(b + c) + b/(c + a) + c/(a + b) >= 3/2",
        POSITIVE,
        by(
            "(a + b)*(a - b)**2 + (b + c)*(b - c)**2 + (c + a)*(c - a)**2",
            "2*(a + b)*(b + c)*(c + a)",
        ),
    ),
    "ordering": proved(
        SCHUR,
        NONNEGATIVE,
        by(
            "c*(u**2 + u*v + v**2) + v**2*(2*u + v)",
            "1",
            Symmetry(TURN, "c"),
            Symmetry({"a": "b", "b": "a"}, "b"),
            Definition("u", e("b - c")),
            Definition("v", e("a - b")),
        ),
    ),
    "vanishing multiplier": proved(
        "a**2 - a*b + b**2 >= 0",
        "a >= 0; b >= 0",
        cases(
            "a + b == 0",
            by(
                "a*(a - b) + b*b",
                "1",
                Lemma(r("a == 0"), by("(a + b) - b"), ({"a": "b", "b": "a"},)),
            ),
            by("a**3 + b**3", "a + b"),
        ),
    ),
    "equation": proved(
        "a*b + b*c + c*a <= 3",
        "a + b + c == 3",
        by(
            "1/6*(a - b)**2 + 1/6*(b - c)**2 + 1/6*(c - a)**2 - 1/3*(a + b + c + 3)*(a + b + c - 3)"
        ),
    ),
    "motzkin": proved(
        "x**4*y**2 + x**2*y**4 + 1 >= 3*x**2*y**2",
        "",
        by(
            "x**4*y**2 + x**2*y**4 + 1 - 3*x**2*y**2",
            "1",
            thirds("x**4*y**2", "x**2*y**4", "1", inner="-3*x**2*y**2"),
        ),
    ),
    "mean to a power": proved(
        "(a + b + c)**3 >= 27*a*b*c",
        NONNEGATIVE,
        by("(a + b + c)**3 - 27*a*b*c", "1", thirds("a", "b", "c", inner="-27*a*b*c", power=3)),
    ),
    "signomial": proved(
        "x**(3/5) + x**(3/10) + 1 >= 3*x**(3/10)",
        "",
        by(
            "x**(3/5) + x**(3/10) + 1 - 3*x**(3/10)",
            "1",
            thirds("x**(3/5)", "x**(3/10)", "1", inner="-3*x**(3/10)"),
        ),
    ),
    "roots": proved(
        "(a + b)/2 >= sqrt(a*b)",
        "a > 0; b > 0",
        by("(a - b)**2/4", "(a + b)/2 + sqrt(b*a)"),
    ),
    "cube root": proved(
        "x + 2 >= 3*x**(1/3)", "", by("(t + 2)*(t - 1)**2", "1", Definition("t", e("x**(1/3)")))
    ),
    "tangent": proved(
        "sqrt(a) + sqrt(b) + sqrt(c) <= 3",
        "a + b + c == 3",
        by(
            "((a + 1)/2 - sqrt(a)) + ((b + 1)/2 - sqrt(b)) + ((c + 1)/2 - sqrt(c))"
            " - 1/2*(a + b + c - 3)",
            "1",
            Lemma(r("sqrt(a) <= (a + 1)/2"), by("1/2*(sqrt(a) - 1)**2"), (TURN, BACK)),
        ),
    ),
    "abs": proved(
        "abs(x) + 1 > x",
        "",
        cases(
            "x >= 0",
            by("1", "1", Unfolding(e("abs(x)"), 0)),
            by("1 + 2*(-x)", "1", Unfolding(e("abs(x)"), 1)),
        ),
    ),
    "chain": proved(
        "max(x, y) >= x; x >= min(x, y)",
        "",
        cases(
            "x >= y",
            by("0", "1", Unfolding(e("max(x, y)"), 0)),
            by("y - x", "1", Unfolding(e("max(x, y)"), 1)),
        ),
        cases(
            "x >= y",
            by("x - y", "1", Unfolding(e("min(x, y)"), 1)),
            by("0", "1", Unfolding(e("min(x, y)"), 0)),
        ),
    ),
    "vacuous": proved("x >= 5", "x**2 + 1 == 0", by("x**2 + 1 - (x**2 + 1)", "1", Contradiction())),
    "supposing": proved(
        "x >= 0", "x**3 >= 0", by("x**3 + x**2*(-x)", "1", Contradiction(suppose=True))
    ),
    "or as the goal": proved("Or(x >= 2, y >= 2)", "x + y >= 4", by("(x + y - 4) + (2 - x)")),
    "or as a hypothesis": proved(
        "x**2 >= 1",
        "Or(x >= 1, x <= -1)",
        cases(
            "x >= 1",
            by("(x - 1)**2 + 2*(x - 1)"),
            by("(x + 1)**2 + 2*(-1 - x)", "1", Lemma(r("x <= -1"), deduced("Or(x >= 1, x <= -1)"))),
        ),
    ),
    "iff": proved(
        "Equivalent(x > 1, 2*x > 2)",
        "",
        cases(
            "x > 1",
            deduced("Not(Equivalent(x > 1, 2*x > 2))", Lemma(r("2*x > 2"), by("2*(x - 1)"))),
            deduced("Not(Equivalent(x > 1, 2*x > 2))", Lemma(r("2*x <= 2"), by("2*(1 - x)"))),
        ),
    ),
    "total quotient": proved(
        "total_quotient(x, x) <= 1",
        "",
        cases(
            "x == 0",
            by("1", "1", Unfolding(e("total_quotient(x, x)"), 1)),
            by("0", "1", Unfolding(e("total_quotient(x, x)"), 0)),
        ),
    ),
    "forgetting": proved(
        "(x - y)*(x**3 - y**3) > -1",
        "x >= 5",
        by(
            "1 + (x - y)**2*((x + y/2)**2 + 3/4*y**2)",
            "1",
            Forgetting((r("x >= 5"),)),
            Symmetry({"x": "y", "y": "x"}, "y"),
        ),
    ),
    "decomposition": proved(
        "(x + y)**3 + 2 >= 3*(x + y)",
        "x + y >= 0",
        leaf(CUBIC, "x + y", domain="nonnegative", circuits=(CUBIC_CIRCUIT,)),
    ),
    "squares with a margin": proved(
        "x**2 + 2 > 2*x",
        "",
        leaf({2: 1, 1: -2, 0: 1}, "x", squares=(square({1: 1, 0: -1}),), margin=Fraction(1)),
    ),
    "nonzero": proved(
        "1/(a*b + a) != 0",
        "",
        by(
            "1/(a*(b + 1))",
            "1",
            *(Lemma(r(f"{p} != 0"), by("a*b + a", q)) for p, q in (("a", "b + 1"), ("b + 1", "a"))),
        ),
    ),
}
