"""Proofs and counterexamples that take a proof assistant off the beaten track."""

from dataclasses import replace
from fractions import Fraction
from functools import cache

import sonccert
from sonccert.deadline import Deadline
from sonccert.evidence.leaves import decomposition
from sonccert.export.formal.answers import Answer
from sonccert.formats.fields import Field
from sonccert.kernel.checker import check_verdict
from sonccert.kernel.formulas import sides
from sonccert.kernel.rules import (
    Deduction,
    Definition,
    Forgetting,
    Lemma,
    MeanInequality,
    Proof,
    Symmetry,
    Unfolding,
    Verdict,
)
from sonccert.kernel.spelling import read_formula as f
from sonccert.kernel.statement import make_claim
from sonccert.prover.logic.strategy import settle
from tests.export.samples import MOTZKIN, ODD_NAMES, random_squares
from tests.kernel.samples import SAMPLES, TURN, by, cases, e, r


def statement(goals, given=""):
    goals, given = (tuple(map(f, filter(None, text.split(";")))) for text in (goals, given))
    names = {name for side in sides(*goals, *given) for name in side.variables}
    return make_claim(sorted(names), goals, given)


def proved(goals, given, *proofs):
    return Verdict(statement(goals, given), "proved", proofs)


def circuit(given, outer, inner, weights, power=1):
    step = MeanInequality(tuple(map(e, outer)), e(inner), tuple(map(Fraction, weights)), power)
    total = " + ".join(outer)
    text = f"({total})**{power} + ({inner})"
    return proved(f"{text} >= 0", given, by(text, "1", step))


def refuted(goals, given, *point):
    coordinates = tuple(Field(x, "point").number() for x in point)
    return Verdict(statement(goals, given), "disproved", counterexample=coordinates)


N = 10**20
MANY = [f"x{i}" for i in range(12)]
SUM, REVERSED = " + ".join(MANY), " + ".join(f"2*{x}" for x in reversed(MANY))
NAMES = ["K", "`at`", "`fun`", "`α`", "H1", "tt", "rpow", "`*) Qed. (*`", "either_way", "`sqrt`"]
PROOFS = {
    "no variables": proved("2 > 1", "", by("1")),
    "odd names": proved(
        f"sqrt({' + '.join(f'{x}**2' for x in NAMES)}) >= 0",
        "",
        cases("H1 > 0", *[by(f"sqrt({' + '.join(f'{x}**2' for x in NAMES[::-1])})")] * 2),
    ),
    "high power": proved("x**6000 + 1 >= 2*x**3000", "", by("(x**3000 - 1)**2")),
    "negative powers": proved("x**(-2) + x**(-1/2) > 0", "", by("1/x**2 + 1/sqrt(x)")),
    "abs as a root": proved(
        "abs(x)*(x**2)**(1/3) == abs(-x)*((x*x)**(1/6))**2 + abs(abs(x)) - sqrt(x**2)", "", by("0")
    ),
    "nested roots": proved(
        "sqrt(1 + sqrt(x)**2/y)**3 >= sqrt(x/y + 1)*x/y", "", by("sqrt((x + y)/y)")
    ),
    "zero divisor": proved("abs(x) + x == 0", "abs(x) != x", by("0/(abs(x) - x)")),
    "reordered min": proved("min(a, b, c) >= min(c, a + 0, b, a)", "", by("0")),
    "contradiction under a root": proved("sqrt(x) < 0", "x < 0", by("-sqrt(x)")),
    "unfolding inside": proved(
        "1/abs(x) + sqrt(abs(x)) + 3/abs(-1/2) > 0",
        "x < 0",
        by("1/(-x) + sqrt(-x) + 6", "1", Unfolding(e("abs(x)"), 1), Unfolding(e("abs(-1/2)"), 1)),
    ),
    "symmetric definitions": proved(
        "1/(a*b) + 1/(b*c) + 1/(c*a) > 0",
        "a > 0; b > 0; c > 0",
        by(
            "u + v + w",
            "1",
            *(
                Definition(n, e(f"1/({p})"))
                for n, p in zip("uvw", ("a*b", "b*c", "c*a"), strict=True)
            ),
            Lemma(r("1/(u + a) > 0"), by("1", "u + a"), (TURN | {"u": "v", "v": "w", "w": "u"},)),
            Symmetry(TURN | {"u": "v", "v": "w", "w": "u"}, "v", greatest=True),
        ),
    ),
    "circuit with room": circuit("", ["x**4", "2"], "-2*x**2", ["1/2", "1/2"]),
    "circuit over a coprime base": circuit("", ["9*x**2", "16/25"], "24/5*x", ["1/2", "1/2"]),
    "circuit with quotients": circuit(
        "y > 0", ["(x - 1)**2/y", "y*abs(z)"], "-2*(x - 1)*sqrt(abs(z))", ["1/2", "1/2"]
    ),
    "circuit with nested roots": circuit(
        "",
        ["sqrt(x**(2/3)*y)", "2**(1/3)/abs(-3*y)**(1/2)", "0**0"],
        "-(x**(1/3))**(1/3)",
        ["1/3"] * 3,
    ),
    "circuit of one term": circuit("", ["x**2"], "-x**2", ["1"]),
    "tight circuit with long weights": circuit(
        "x >= 0", [f"1/{N}*x**{N}", f"{N - 1}/{N}"], "-x", [f"1/{N}", f"{N - 1}/{N}"]
    ),
    "close circuit with long weights": circuit(
        "x >= 0",
        [f"3*x**{N}", "7"],
        f"-{7 * N + 315}/{N}*x",
        [f"1/{N}", f"{N - 1}/{N}"],
    ),
    "vast circuit": circuit(
        "; ".join(f"{x} >= 0" for x in MANY),
        MANY,
        f"-{12**12}*{'*'.join(MANY)}",
        ["1/12"] * 12,
        12,
    ),
    "vast multiple": proved(f"({REVERSED})**12 >= ({SUM})**12", "", by(f"4095*({SUM})**12")),
    "folded definitions": proved(
        "2*x*y <= 0",
        "x >= 0; y <= 0",
        by("c*x*(-u)", "1", Definition("u", e("-y")), Definition("c", e("-2"))),
    ),
    "least of three": proved(
        "min(a, b, c) + max(a) == b + a",
        "b <= a; b <= c",
        by("0", "1", Unfolding(e("min(a, b, c)"), 1), Unfolding(e("max(a)"), 0)),
    ),
    "sign of extrema": proved(
        "min(a, b**2, 1) + max(-a, b, a) > 0", "a > 0", by("min(1, a, (-b)**2) + max(a, b, -a)")
    ),
    "total quotients": proved(
        "total_quotient(x*x, y**2 + x**2) >= 0", "", by("total_quotient(x**2, x**2 + y**2)")
    ),
    "forgetting": proved(
        "x**2 + y**2 >= 0",
        "x > 3",
        by("x**2 + y**2", "1", Forgetting((r("x > 3"),)), Symmetry({"x": "y", "y": "x"}, "x")),
    ),
    "formula with images": proved(
        "y <= 1",
        "x <= 0; y <= 0",
        Proof(
            (Lemma(f("Implies(x > 1, x > 0)"), by("(x - 1) + 1"), ({"x": "y", "y": "x"},)),),
            Deduction(f("Implies(y > 1, y > 0)")),
        ),
    ),
}
COUNTEREXAMPLES = {
    "rational": refuted("x + 1/x >= 2", "x != 1", "-3/2"),
    "no variables": refuted("1 > 2", ""),
    "second link": refuted("x >= 0; x >= min(1, y, abs(y)); max(x, y) > 0", "y >= 2", "1/2", "3"),
    "rational roots": refuted("(a + b)/2 > sqrt(a*b) + 0*(a - b)**(1/3)", "", "4/9", "4/9"),
    "radical point": refuted("x*y > sqrt(6)", "x**2 == 2; y**2 == 3", "2**(1/2)", "3**(1/2)"),
    "close": refuted("x + y <= 3146264369/1000000000", "x != y", "2**(1/2)", "3**(1/2)"),
    "inverse": refuted("1/x + 1/(x - 3) >= 7", "x != 0", "2**(1/3) + 3**(1/2) - 2"),
    "nested roots": refuted("sqrt(1 + x)*x**(-2/3) > 2 + sqrt(x + 1)", "", "2**(1/2) + 1"),
    "abs and its kin": refuted("1/sqrt((-x)**2) <= 0", "abs(x) > 0", "1/4"),
    "denesting": refuted("x < 0", "sqrt(x) + sqrt(y) == 2", "6 - 4*2**(1/2)", "2"),
    "signomial": refuted("x**(71/100) + x**(3/10) > 3", "", "2"),
    "connectives": refuted(
        "Equivalent(x > 1, Not(y > 1))", "Or(x > 5, And(x > 0, Implies(y > 3, x < 0)))", "2", "2"
    ),
    "zero denominator": refuted("total_quotient(x, x) + total_quotient(1, x + 2) > 1", "", "0"),
}
# The search by cases finds their proofs.
FORMULAS = [
    ("Or(x >= 1, y >= 1)", "x + y >= 2"),
    ("x**2 > 1", "Or(x > 1, x < -1, And(x > 2, x < 3))"),
    ("Equivalent(x*y == 0, Or(x == 0, y == 0))", ""),
    ("Implies(Not(x >= 0), Not(x > 1))", ""),
    ("And(x > 0, Not(Not(y > 0)))", "Not(Or(x <= 0, Implies(y > 1, x < 0)))"),
    ("y > 0", "Equivalent(x > 0, y > 0); Not(And(x <= 0, y <= 0))"),
    ("total_quotient(x, x) + sqrt(max(x, 0)) >= x - abs(x)", ""),
    ("total_quotient(x, x) <= 1", ""),
]


def leaf(polynomial, *bases, **options):
    found = decomposition(sonccert.prove(polynomial, **options).certificate)
    return Proof((), replace(found, bases=tuple(map(e, bases))))


def certificates():
    def of(text, **options):
        return sonccert.prove(text, **options).certificate

    radical = of("12 + 18*x^12 + 7*y^12 + 3*x^3*y^4", form="radical")
    strict = of("x^3 + y^3 + 2 > 3*x*y", domain="nonnegative", lift=True)
    plain = ["0", "5 > 0", "-1", "x - x", "x^2 + 1 > x", "x^2 > 0", "(x + y + 1)^2", "x^61 + 1"]
    return {
        **{text: of(text) for text in plain},
        "lift": replace(of(MOTZKIN, lift=True), circuits=None, graphs=()),
        "lift with circuits": of(MOTZKIN, lift=True),
        "strict lift": replace(strict, circuits=None, graphs=()),
        "strict circuits": replace(strict, squares=None, graphs=()),
        "radical": replace(radical, circuits=None, graphs=()),
        "radical weights": replace(
            of("x^4 + y^4 + 1 - 2*x*y", form="radical"), circuits=None, graphs=()
        ),
        "near miss": of(MOTZKIN + " - 1/10^9"),
        "orthant counterexample": of("x^2 - x", domain="nonnegative"),
        "bound": sonccert.lower_bound("x^4 - x + y^2").certificate,
        "odd names": random_squares(ODD_NAMES, 2, degree=1, power=3),
        "long fractions": random_squares("xy", 4, digits=12, degree=4, power=31),
    }


@cache
def answers():
    """Every rule, and every kind of result, by name."""
    verdicts = {**SAMPLES, **PROOFS}
    verdicts |= {f"not {name}": verdict for name, verdict in COUNTEREXAMPLES.items()}
    verdicts |= {
        goal: settle(statement(goal, given), Deadline.after(120)) for goal, given in FORMULAS
    }
    verdicts["leaf"] = proved(
        "a**2 + (a - b)**4 + 1 >= 2*sqrt(a)*(a - b)",
        "",
        leaf("x^4 + y^4 + 1 - 2*x*y", "sqrt(a)", "a - b"),
    )
    motzkin = MOTZKIN.replace("^", "**")
    verdicts["leaf that is its goal"] = proved(f"{motzkin} >= 0", "", leaf(MOTZKIN, "x", "y"))
    verdicts["leaf whose circuit is in its goal"] = proved(
        f"({motzkin}) + z**2 >= 0", "", leaf(f"{MOTZKIN} + z^2", "x", "y", "z")
    )
    for verdict in verdicts.values():
        check_verdict(verdict)
    found = verdicts | {f"polynomial {name}": c for name, c in certificates().items()}
    return {name: Answer(result) for name, result in found.items()}
