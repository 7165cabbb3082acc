"""Proofs and counterexamples that take Rocq off the beaten track."""

from fractions import Fraction

from sonccert.formats.fields import Field
from sonccert.kernel.rules import Definition, Lemma, MeanInequality, Symmetry, Unfolding, Verdict
from tests.kernel.samples import TURN, by, cases, e, proved, r, statement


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
ODD_NAMES = ["`fun`", "`α`", "H1", "tt", "rpow", "`*) Qed. (*`", "either_1", "`sqrt`"]
PROOFS = {
    "no variables": proved("2 > 1", "", by("1")),
    "odd names": proved(
        f"sqrt({' + '.join(f'{x}**2' for x in ODD_NAMES)}) >= 0",
        "",
        cases("H1 > 0", *[by(f"sqrt({' + '.join(f'{x}**2' for x in ODD_NAMES[::-1])})")] * 2),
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
}
