"""Claims as people write them. What each means is written "goal; goal | hypothesis; hypothesis"."""

from pathlib import Path

import pytest

from sonccert.errors import InputError
from sonccert.parsing import read_objective, read_problem
from tests.parsing.spelled import spelled

CUBIC = "x^3 + 2 >= 3*x | x >= 0"
ONE_CLAIM = {
    "b > 0 | a < b": ["∀ b, a < b → b > 0"],
    "x*y <= x | 0 <= x; y <= 1": ["If 0 <= x and y <= 1 then x*y <= x"],
    CUBIC: [
        "x^3 + 2 >= 3x, x >= 0",
        "x^3 + 2 >= 3x; x >= 0.",
        "x^3 + 2 >= 3x\nx >= 0",
        "x^3 + 2 >= 3x given x >= 0",
        "x^3 + 2 >= 3x for all real x >= 0",
        "x^3 + 2 >= 3x (x >= 0)",
        "x^3 + 2 >= 3x (for x >= 0)",
        "x^3 + 2 >= 3x holds whenever x is nonnegative",
        "x^3 + 2 >= 3x for all non-negative reals",
        "x^3 + 2 >= 3x for x non negative",
        "x^3 + 2 >= 3x, where all variables are nonnegative",
        r"$$x^3 + 2 \ge 3x \quad (x \ge 0)$$",
        r"x^3 + 2 \ge 3x \qquad \forall x \ge 0",
        r"x^3 + 2 \ge 3x \quad \text{for all } x \in \mathbb{R}_{\ge 0}",
        r"\large{x^3 + 2 \ge 3x, \; x \ge 0}",
        "If x >= 0 then x^3 + 2 >= 3x",
        "if x >= 0, x^3 + 2 >= 3x",
        "For x >= 0: x^3 + 2 >= 3x",
        "Let x >= 0. Prove that x^3 + 2 >= 3x.",
        r"Let $x$ be a nonnegative real number. Show that \[x^3 + 2 \ge 3x.\]",
        "Prove that for all x >= 0, we have x^3 + 2 >= 3x",
        "Prove that if x >= 0 then x^3 + 2 >= 3x",
        "Prove the inequality x^3 + 2 >= 3x for x >= 0",
        "Let x >= 0. x^3 + 2 >= 3x is true",
        "Implies(x >= 0, x**3 + 2 >= 3*x)",
        "Given a nonnegative real number $x$, prove that $x^3 + 2 >= 3x$.",
        "x >= 0 -> x^3 + 2 >= 3x",
        "x >= 0 => x^3 + 2 >= 3x",
        "x >= 0 --> x^3 + 2 >= 3x",
        "∀ x ≥ 0, x³ + 2 ≥ 3x",
        "Theorem t : (forall x : R, x >= 0 -> x^3 + 2 >= 3*x)%R.\nProof. nra. Qed.",
        "theorem t (x : ℝ) (h₀ : x ≥ (0:ℝ)) :\n  x^3 + 2 ≥ 3*x := by\n  nlinarith [sq_nonneg x]",
        "x : ℝ\nhx : x ≥ 0\n⊢ x ^ 3 + 2 ≥ 3 * x",
        "x = symbols('x', nonnegative=True)\nx**3 + 2 >= 3*x",
        "syms x\nassume(x >= 0);\nx^3 + 2 >= 3*x",
        "For nonnegative x, let\n\n  f = x^3 + 2\n\nProved: f >= 3*x for all nonnegative x.",
    ],
    "a + b + c >= 3 | a > 0; b > 0; c > 0; a*b*c == 1": [
        "a + b + c >= 3, a, b, c > 0, abc = 1",
        "a + b + c >= 3 for positive a, b and c with abc = 1",
        "a, b, c > 0, abc = 1, a + b + c >= 3",
        "For a, b, c > 0 with abc = 1, a + b + c >= 3",
        "Let $a$, $b$, $c$ be positive real numbers such that $abc=1$. Prove that $a+b+c\\ge3$.",
        r"For positive a, b, c \in \mathbb{R} with abc = 1, a + b + c \ge 3",
        "Let a, b, c > 0 and abc = 1 with a, b, c ∈ ℝ. Prove a + b + c >= 3",
        "∀ a b c > 0, a*b*c = 1 → a + b + c ≥ 3",
        "a > 0 /\\ b > 0 /\\ c > 0 -> a*b*c = 1 -> a + b + c >= 3",
        "a + b + c >= 3, (a > 0) & (b > 0) & (c > 0) & Eq(a*b*c, 1)",
        "a + b + c >= 3 given a, b, c > 0; abc = 1",
        "a + b + c >= 3, And(a > 0, b > 0, c > 0, Eq(a*b*c, 1))",
        "syms a b c positive\na + b + c >= 3 if a*b*c == 1",
    ],
    "x*y <= 1 | 0 <= x; 0 <= y; x < 1; y < 1": [
        "xy <= 1 for x, y in [0, 1)",
        "xy <= 1, 0 <= x, y < 1",
        "0 <= x, y < 1 implies xy <= 1",
    ],
    "x^2 + 1 >= 2*x": [
        "x^2 + 1 >= 2*x for all real x",
        "forall x : R, x^2 + 1 >= 2*x",
        "⊢ (x : ℝ)^2 + 1 ≥ 2*x",
        r"\Large x^2 + 1 \ge 2x \qquad (3)",
        "(a) x^2 + 1 >= 2*x",
        "a. x^2 + 1 >= 2*x",
        "b) x^2 + 1 >= 2*x   (ii)",
        "2. Prove that x^2 + 1 >= 2*x",
        "Poly(pow(x, 2) + 1, x) >= 2*x",
        "@polyvar x\nx^2 + 1 >= 2x",
        "x^2 + 1 >= 2*x % x = 1 is the minimum",
    ],
    "(x - 1)^2 >= 0": [
        "g = x - 1\nf = g^2",
        "g^2 where g = x - 1",
        "Theorem: for x : ℝ, g := x - 1; g^2 >= 0",
        "Let g = x - 1. Then g^2 >= 0",
        "g(t) := t - 1; g(x)^2",
        "g := t -> t - 1; f := g(x)^2;",
        "sdpvar x\np = (x - 1)^2",
        "Prove that (x - 1)^2 is nonnegative",
    ],
    "x^2 <= 11/10 | -1 <= x; x <= 1": ["x^2 <= 1.1, -1 <= x, x <= 1", "x^2 <= 1.1, -1 <= x <= 1"],
    "a*b < 0 | a > 0; b < 0": ["for a positive, b negative, a*b < 0"],
    "a^2 >= b | a > 0; b > 0": ["a^2 >= b, a, b > 0"],
    "a*b > 0 | 0 < a; 0 < b": ["ab > 0 for 0 < a, b", "ab > 0, a, b in (0, oo)"],
    "x^2 >= y^2 | x == y": ["x = y -> x^2 >= y^2", "x^2 >= y^2, x = y", "if x = y, x^2 >= y^2"],
    "x*y >= 0 | y > x": ["forall x y, y > x -> x*y >= 0", "for all x, y, y > x -> x*y >= 0"],
    "x^2 > 0 | x != 0": ["x^2 > 0, x != 0", "x <> 0 -> x^2 > 0", r"x^2 > 0 \quad x \neq 0"],
    "x^2 + 1 > x^2; x^2 >= 0": ["x^2 + 1 > x^2 >= 0", "x^2 + 1 > x^2 ∧ x^2 ≥ 0"],
    "x*x >= x^2; x*x <= x^2; x^2 >= 0": ["x*x = x^2 >= 0"],
    "abs(a)*abs(b) - 2*abs(abs(c) - 1) >= 0": [
        "|a||b| - 2||c| - 1|",
        r"\left|a\right| \lvert b \rvert - 2|\,|c| - 1|",
        "Rabs a * Abs[b] - 2 abs(|c| - 1)",
    ],
    "sqrt(x)*y + sqrt(2)^2 + x^(1/3) + 1/x + x^(-3/2) >= 0": [
        r"\sqrt{x}y + \sqrt2^2 + x^{1/3} + \frac1x + x^{-1.5}",
        "Real.sqrt x * y + (√2)^2 + cbrt(x) + 1/x + x^(-3/2)",
    ],
    "min(a, b) <= max(a, b + 1)": [r"\min\{a, b\} \le \max(a, b+1)", "Rmin a b <= max a (b + 1)"],
    "a^2 + b^2 + c^2 >= 3*(a*b + b*c + c*a)": [
        r"\sum_{cyc} a^2 \ge 3\sum_{\text{cyc}} ab \quad \forall a, b, c",
        r"\sum\limits_{cyc} a^2 \ge 3(ab + bc + ca)",
        r"\sum_{cyc(a,b,c)} a^2 \ge 3\sum_{cyc(a,b,c)} ab",
        "sum_cyc(a^2) >= 3*sum_cyc(a*b, (a, b, c))",
    ],
    "((a + b)*(b + c)*(c + a))*(a + b + c) + a*b*c >= 0": [r"\prod (a+b) \cdot \sum a + abc"],
    "a + a + b + b + c + c >= a*b*c": [r"\sum_{sym} a \ge abc"],
    "a*x + b*y >= 0": ["sum_cyc(a*x, (a, b), (x, y))"],
    "given + real^2 - `max`*let >= 0": ["given + real^2 - max*let"],
}


@pytest.mark.parametrize("meaning", ONE_CLAIM)
def test_every_way_to_say_a_claim_gives_the_same_statement(meaning):
    for text in ONE_CLAIM[meaning]:
        assert spelled(read_problem(text)) == meaning, text


def test_the_manuals_ways_to_say_one_claim_agree():
    page = (Path(__file__).parents[2] / "docs" / "input.md").read_text("utf-8")
    lines = page.split("```text\n")[1].split("```")[0].splitlines()
    meanings = {spelled(read_problem(line)) for line in lines}
    assert meanings == {"a + b >= 2 | a > 0; b > 0; a*b == 1"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("|a|b|c|", "two readings"),
        ("|x + 1", "do not pair"),
        ("If x*y > 0 then x^3 >= 0, y >= 0", "two goals and a goal and a hypothesis"),
        ("Prove that x > 0, y > 0 if x*y > 0", "two goals and a goal and a hypothesis"),
        ("x^3 >= 1 for x > 1 and for x < -1", "second case"),
        ("x^3 >= 0 if x > 0, x^5 >= 0 if x < 0", "second claim"),
        ("Prove x^3 > 1 for x > 1; x < 1 for x^3 < 1", "second claim"),
        ("Suppose a*x + b >= 0 for x in [0, 1]. Prove b >= 0", "of its own"),
        ("If |a*x + b| <= 1 when |x| <= 1, then |a| <= 1", "of its own"),
        ("x^2 + b*x + c >= 0 for all x => b^2 <= 4*c", "joins comparisons"),
        ("is nonnegative", "no goal"),
        ("x >= 0, x^3 + 2 >= 3x", "which is the goal"),
        ("for x > 0, x^2 > y, y < 0", "which is the goal"),
        ("x + y = 1, x > 0", "which is the goal"),
        ("for a, b > 0", "no goal"),
        ("0 <= x, y <= 1, x + y >= 0", "two readings"),
        ("x^2 >= 0\ny^2 >= 1", "second claim"),
        ("Prove x^2 >= 0. Prove y^2 >= 1", "second claim"),
        ("If x > 0 then x^3 > 0. Prove that x^5 > 0", "second claim"),
        ("x^3 > 0 x > 0", "two readings"),
        ("x^3 > 2   x > 2", "two readings"),
        ("x*y >= 0 for x >= 2\n-y >= 0", "two readings"),
        ("x < y > z", "one way"),
        ("x > 0, a != b != c", "one way"),
        ("x^2 + 0,5 >= x", "comma"),
        ("x^2 < 1 for some x", "all points"),
        ("x : ℝ\nh : ∀ y : ℝ, y^2 ≥ x\n⊢ x ≤ 0", "within a hypothesis"),
        ("x > 1 → ∀ x, x ≥ 0", "brought in anew"),
        ("∀ x > 1, ∀ x > 0, x > 1", "brought in anew"),
        ("∀ b, a > 0 → a*b > 0", "two readings"),
        ("x <= 1 if y^2 > 1 for all y", "of its own"),
        ("∀ y, y^2 ≥ x ⊢ x ≤ 0", "of its own"),
        ("For all y, y^2 >= x. Then x <= 0", "of its own"),
        ("x <= 0 given for all y, y^2 >= x", "of its own"),
        ("x <= 0 whenever y > x for all y > 0", "of its own"),
        ("Let x be real. Suppose that for all y > 0, x <= y. Then x <= 0", "of its own"),
        ("if y^2 >= x for all y then x <= 0", "of its own"),
        ("c >= 0 if x^2 + c >= 0 for all x", "of its own"),
        ("x ≥ 0 ∧ ∀ y > 0, y^3 > x", "of its own"),
        ("x >= 0 and if x > 0 then x^3 > 0", "of its own"),
        ("Prove that x^3 >= 0 and for x > 0, x^5 > 0", "of its own"),
        ("If x*y > 1 then x > 0, y > 0", "two goals and a goal and a hypothesis"),
        ("p - q: x^2 >= 0", "a title"),
        ("x^3 > 0 for x > 0\ny^3 > 1 for y > 1", "second claim"),
        ("x^2 + y^2 >= x*y  [2]", "equation's number"),
        ("x squared >= 0", "word 'squared'"),
        ("t = 2; f(t) = t^2; f(x)", "both a part and an argument"),
        ("x^2 => x", "written >="),
        ("x > 0 ->", "ends where a claim"),
        ("f = x^2\ng = y^2", "two polynomials|second claim|which is the goal|equation"),
        ("p = x\np = p^2\np + 1", "defined twice"),
        ("xy = 1\nx + y + xy >= 2", "a definition and an equation"),
        ("(a) a^2 + b^2 >= 2*a*b", "a factor and a label"),
        (r"\frac{a}{b} \ge 1 as a \ge b", "word 'as'"),
        ("x^2 >= 0 obviously", "word 'obviously'"),
        (r"x^2 \ge 0 \text{ cm}", "word 'cm'"),
        ("minimize x^2", "for `minimize`"),
        (r"\sum_{cyc} a^2 \ge \sum_{cyc} ab", "over which variables"),
        (r"\sum_{cyc} (a - kb)^2 \ge abc", "over which variables"),
        (r"\sum_{cyc} a^2 - ab \ge abc", "two readings"),
        (r"\prod_{cyc} (a + b)/8 \ge abc", "two readings"),
        (r"\sum_{i=1}^3 x_i", "write out"),
        ("sum_sym(a, (a, b, c, d, e, f, g, h, i, j, k, l))", "limit"),
        ("√2x", "two readings"),
        ("sqrt x^2 >= x", "two readings"),
        ("√(x + 1)^2 >= x + 1", "two readings"),
        ("sqr(x) >= 0", "write sqrt"),
        ("a + b + c >= 3³√(abc)", "degree of the root"),
        ("x^2 + 1 >= 2 x // Simplify", "a quotient and a comment"),
        ("x**2 // 2 >= 0", "rounds down"),
        ("f(x) = x^2; f^{-1}(x) >= 0", "applied again"),
        (r"a^2 + b^2 \ge 2ab (AM-GM)", "word 'GM'"),
        ("x^2 % 2 > 1 for all x", "remainder"),
        ("√x^2", "two readings"),
        (r"\sqrt 12", "braces"),
        ("x/(1 - 1)", "division by zero"),
        ("x/(x - x) + 1/y", "division by zero"),
        ("x/(sqrt(2)*sqrt(3) - sqrt(6))", "division by zero"),
        ("x + sqrt(1 - sqrt(2))", "negative number"),
        ("x + (-8)^(1/3)", "negative number"),
        ("1/x + ((9^999)^999)^999", "limit"),
        ("x" + "/y" * 1000, "limit"),
    ],
    ids=lambda value: value[:40],
)
def test_a_claim_in_doubt_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read_problem(text)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("x^2 + 3 >= pi*x", "not as the constant"),
        ("x^2 + 1 >= sqrt2*x", "write sqrt(2)"),
        ("2. x^2 + y^2 >= 5/2*x*y", "number of an item"),
        ("(2) x^2 + y^2 >= 5/2*x*y", "number of an item"),
        ("2. -x^2", "number of an item"),
        ("x^2 + y^2 >= 2*x*y   (i)", "label"),
        ("a^3 >= 2*a*b^2, a^2 >= 2*b^2", "is read as the goal"),
        ("x*y <= 1 for 0 <= x, y <= 1", "both bounds"),
        ("x*y <= z for 0 <= x, y <= z", "two separate"),
        ("x > 1 => x > 0 => x^3 > 0", "not as steps"),
        ("x_1 + x_2 >= 0, x1 >= 0", "Nothing links x1"),
        ("x > 0 for x ∈ ℝ⁺", "positive numbers"),
        (r"\sum_{cyc} \frac{a}{b+c} \ge 0", "rotations of a, b, c"),
        ("for a > 0, a*b > 1, a + b > 2", "Only 'a + b > 2'"),
        ("(x : ℝ) : x^(1/2) ≥ 0", "Lean"),
        ("cbrt(x) >= 0", "odd root of x"),
        ("x + y, x - y >= 0", "'x + y' is read as the goal"),
        ("For positive a, x > 1, a*x >= 0", "each variable in its list"),
        ("For real x, y and z > 0, x*y*z >= 0", "each variable in its list"),
        ("For positive a and x in R, a*x >= 0", "each variable in its list"),
        ("a*c < 1 for 0 < a < b, c < 1", "two separate"),
        ("a*c < 1 for 0 < a, b < c < 1", "two separate"),
        ("a*b*c < 1 for 0 < a, b and c < 1", "both bounds"),
        ("x^1/2 + 1", "For a root"),
        ("[x + 1/2] >= x", "integer or fractional"),
        (r"1/\alpha \beta \ge 0", "no space"),
        (r"\sum_{cyc(a,b,c)} a^2 - \frac{a}{b+c} \ge 0", "one term only"),
    ],
)
def test_a_note_names_the_other_reading(text, note):
    (said,) = read_problem(text).notes
    assert note in said


@pytest.mark.parametrize(
    "text",
    [
        "2. x^2 + 3. y^2",
        "cbrt(a*b + 1) >= 1, a, b > 0",
        "(a) (b) + 1",
        "2[x + y]^2 + 1//2 >= 0",
        "For x, y, x^2 + y^2 >= 0",
        "If a >= b >= c, x >= y >= z then a*x + c*z >= a*z + c*x",
        "Let a + b >= 2 for positive a, b. Prove a^2 + b^2 >= 2",
        *ONE_CLAIM[CUBIC],
    ],
)
def test_what_has_one_reading_has_no_note(text):
    assert read_problem(text).notes == ()


@pytest.mark.parametrize(
    ("text", "sense", "meaning"),
    [
        ("x^2 + 3, x >= 2", None, "x^2 + 3 >= 0 | x >= 2"),
        ("min x*y s.t. x + y = 1\n x*y <= 2", "minimize", "x*y >= 0 | x + y == 1; x*y <= 2"),
        ("max -x^2 subject to x >= 1", "maximize", "-x^2 >= 0 | x >= 1"),
        (r"\min_{x} f(x) = x^2 \quad \text{s.t.} \quad x \ge 1", "minimize", "x^2 >= 0 | x >= 1"),
        ("max(x, y) + 1", None, "max(x, y) + 1 >= 0"),
        ("Maximize x over x^2 <= 1", "maximize", "x >= 0 | x^2 <= 1"),
    ],
)
def test_an_objective_says_its_sense(text, sense, meaning):
    objective = read_objective(text)
    assert (objective.sense, spelled(objective)) == (sense, meaning)


@pytest.mark.parametrize("start", [r"\min_{x}", "min_x"])
def test_a_note_names_the_variables_that_are_not_under_min(start):
    assert read_objective(f"{start} x^2 + x*y").notes == ("The optimum is taken over y too.",)
    assert read_objective(f"{start} x_1^2 + x_2^2").notes == ()
