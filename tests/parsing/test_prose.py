"""Problems as contests and forums write them."""

import contextlib
from fractions import Fraction

import pytest

from sonccert import prove
from sonccert.errors import InputError
from sonccert.parsing import read_objective, read_problem, read_with_unknowns
from tests.parsing.spelled import spelled

POSITIVE = "a + b > 0 | a > 0; b > 0"
TRIANGLE = "a < b + c | a > 0; b > 0; c > 0; a + b > c; b + c > a; c + a > b"
MEANINGS = {
    POSITIVE: [
        "For positive $a, b$ prove that- $a + b > 0$",
        "Let $a$ and $b$ be be positive numbers. Prove or disprove: $a + b > 0$.",
        "If $a,b>0$. Prove : q. $a+b>0$",
        r"Let $a,b \in \mathbb{R^+}$. Show $a+b>0$ using AM-GM.",
        r"$a;b>0$ $\Longrightarrow$ $a+b>0 \quad (*)$",
        "[b]Problem 3.[/b] Is it true that $a+b>0$ for all a, b > 0?",
        "-- Let $a,b>0$.\nProve that $a+b>0$. Equality holds when $a=b$.",
        r"\begin{problem} Let $a,b>0$. Prove that \[a+b>0.\] \end{problem}",
        "Let $a,b$ be positive reals. Prove the triangle inequality $a+b>0$.",
        "Prove that $$a+b>0$$ Where $a,b>0.$",
        "Let $a,b$ be two reals greater than $0$. Prove that $a+b$ is positive.",
        "For all a, b with a > 0; b > 0,\n\n  a + b > 0\n\nwherever it is defined: a != 0.",
    ],
    TRIANGLE: [
        "Let $a, b, c$ be the side-lengths of a triangle. Prove that $a < b + c$.",
        "In triangle $ABC$, prove $a<b+c$",
        "For a triangle ABC with sides a, b, c, show that $a<b+c$",
    ],
    "a*b <= 1 | 0 <= a; 0 <= b; a < 1; b < 1": [
        r"Let $a,b\in[0;1)$. Prove $ab\le1$",
        r"Let $\{a,b\}\subset[0,1[$. Prove $a.b\\le1$",
    ],
    "x^2 > y | Or(x != 0, y != 0)": [
        "x^2 > y for (x, y) != (0, 0)",
        "Let $x,y$ be reals, not both zero. Prove $x^2>y$",
    ],
    "x > y | x >= 0; y >= 0; z >= 0; x + y > 0; x + z > 0; y + z > 0": [
        "Let $x,y,z$ be non-negative (no two of which are zero). Prove $x>y$"
    ],
    "x > y | x != y; x + y == 1": ["Let $x,y$ be distinct reals with sum $1$. Prove $x>y$"],
    "x^2 > 0 | Or(x == 1, x == -2)": [r"Let $x\in\{1,-2\}$. Prove $x^2>0$"],
    "x^2 > 0 | x != 0": [r"Let $x\in\mathbb{R}^*$. Prove $x^2>0$"],
    "x > y | Or(x != y, y != z)": ["Let $x,y,z$ be reals, not all equal. Prove $x>y$"],
    "x > y | abs(x) < 1; abs(y) < 1": ["If $|x|,|y|<1$ prove $x>y$"],
    "Or(x >= 1, 2 - x >= 1)": [
        "x >= 1 or 2 - x >= 1",
        "(x >= 1) | (2 - x >= 1)",
        "x >= 1 || 2 - x >= 1",
        "Show that at least one of the numbers $x, 2-x$ is at least $1$.",
    ],
    "Equivalent(x*y == 0, Or(x == 0, y == 0))": ["x*y = 0 iff x = 0 or y = 0"],
    "x*y >= 0 | Implies(x > 0, y > 0)": [
        "(x > 0 -> y > 0) -> x*y >= 0",
        "Suppose (if x > 0 then y > 0). Then x*y >= 0",
    ],
    "x*y > 0 | x > 0": [
        "For positive $x$ and any $y$ prove $xy>0$",
        "For all $y$ and all $x>0$ prove $xy>0$",
        "Let $y$ be a constant. For positive variables prove $xy>0$",
        "$x>0$, so $xy>0$",
    ],
    "a + b > 1 | a*b == 1": ["Prove $a+b>1$ for $a,b$ satisfying the equality $ab=1$."],
    "x^3 >= 0": [
        "Show that the polynomial $p(x)=x^3$ is nonnegative for all real $x$.",
        "Show that f = x^3 is nonnegative",
    ],
    "x > 1 | x^2 > 1": ["Does $x^2>1$ imply $x>1$?", "$x^2>1$. Therefore $x>1$."],
    "x == 1/y | x*y == 1": ["x*y = 1 -> x = 1/y", "x = 1/y if x*y = 1"],
    "0 > 0 | x^2 < y; y < 0": ["Prove that there are no reals x, y with x^2 < y and y < 0."],
    "x^2 > 0; x^3 > 0 | x > 0": [
        "If $x>0$, prove that\n1. $x^2>0$\n2. $x^3>0$",
        "Let $x>0$. (a) Prove $x^2>0$. (b) Prove $x^3>0$.",
    ],
    "t^2 + 1 >= 2*t": ["g[u_] := u^3;\nh[u_] := u^2;\nh[t] + 1 >= 2 t"],
    "max(t, 0)^(1/3) - max(-t, 0)^(1/3) >= -2^(1/3)": [
        r"\sqrt[3]{t} \ge \sqrt[3]{-2}",
        "real_root(t, 3) >= ∛(-2)",
    ],
    "(t + 1)^(1/5) >= 1 | t >= 2": [r"\sqrt[5]{t + 1} \ge 1, t \ge 2"],
}


@pytest.mark.parametrize("meaning", MEANINGS)
def test_a_post_is_read_as_it_is_meant(meaning):
    for text in MEANINGS[meaning]:
        problem = read_problem(text)
        assert (spelled(problem), problem.unread) == (meaning, ()), text


@pytest.mark.parametrize(
    ("text", "meaning", "words"),
    [
        ("Let $a,b$ be pozitive. Prove $a+b>0$", "a + b > 0", "pozitive"),
        ("Let $a,b$ be reals with positive product. Prove $a>0$", "a > 0", "product"),
        ("Let $a,b$ be reals, one of which is positive. Prove $a>0$", "a > 0", "one of"),
        ("Let $a,b$ be reals which are not positive. Prove $a>0$", "a > 0", "not"),
        ("n^2 >= n for all integers n", "n^2 >= n", "integers"),
        (r"n^2 \ge n, n \in \mathbb{N}", "n^2 >= n | n >= 0", "mathbb{N}"),
        ("a^2 + b^2 <= 2ab (a = b)", "a^2 + b^2 <= 2*a*b", "a = b"),
        ("Prove $x^2 > x$. For $x > 1$ it is true.", "x^2 > x", "For x > 1"),
        ("Let $a,b,c$ be sides of a triangle. Prove $a<R$", "a < R | " + TRIANGLE[12:], "triangle"),
        ("Suppose $x^2 > c$ always holds. Prove $c < 0$", "c < 0 | x^2 > c", "always"),
        ("Let $a$ be real, positive or negative. Prove $a > 0$", "a > 0", "positive or"),
        ("Let $x_i > 0$. Prove $x_1 > 0$", "x_1 > 0 | x_i > 0", "x_i"),
        ("For all x and y > 0, x*y >= 0", "x*y >= 0 | y > 0", "x"),
        ("Here is a different problem. Prove $a > b$", "a > b", "different"),
        ("If $0<a,b<c$ then $a<c$", "a < c | 0 < a; b < c", "a,b"),
        ("Prove that a2 + 1 > a", "a2 + 1 > a", "a2"),
        ("If $0<a<b,c<1$ then $a<c$", "a < c | 0 < a; a < b; c < 1", "b,c"),
        ("Prove $a>b$, the bound being attained for $a=b$", "a > b", "attained"),
        ("Let a, b, a - b > 0. Prove a > 0", "a > 0 | a - b > 0", "a, b, a - b > 0"),
        ("For positive x and y > 1, x*y > y", "x*y > y | x > 0; y > 1", "positive x"),
    ],
)
def test_what_may_have_been_a_hypothesis_is_quoted_and_not_assumed(text, meaning, words):
    problem = read_problem(text)
    assert spelled(problem) == meaning
    assert words in " ".join(problem.unread)


def test_beside_unread_words_a_proof_stands_and_a_counterexample_does_not():
    assert prove("Let $a$ be pozitive. Prove $a^2 + 1 > a$").status == "proved"
    assert prove("Let $a$ be pozitive. Prove $a + 1 > 0$").status == "undecided"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Prove that -$x^2 < 1$", "a dash and a minus sign"),
        ("Prove that - x^2 < 1", "a dash and a minus sign"),
        ("Prove $a$ + $b > 0$", "outside the formulas"),
        (r"Prove $C.\frac{x}{y} > 1$", "a factor and a label"),
        ("Prove $(1) x^2 > 1$", "a factor and a label"),
        ("Prove that $x^2 > x$ is false.", "'false' is not read"),
        ("Prove that it is not true that $x^2 > x$.", "'not' is not read"),
        ("Solve $x^2 > 1$.", "'Solve' is not read"),
        ("Prove $x^2 > 0$ except when $x = 0$.", "'except' is not read"),
        ("Let the sum of $a$ and $b$ be at least $2$. Prove $a > 1$", "no role"),
        ("Let $a > 0$ or the like. Prove $a > 1$", "each side"),
        ("Let $a,b>0$. Prove that $$a+b>0$$ $$ab>0$$", "second claim"),
        ("Prove $x^3>0$ if $x>0$ and $x^3<0$ if $x<0$.", "second claim"),
        ("Prove $x^2 > -1$. Also, $x^2 > 1$.", "second claim"),
        ("Let $a>0$. (i) Show $a>-1$. (ii) Find the minimum of $a$.", "second claim"),
        ("We need to prove $x^2+1>2x$ or $(x-1)^2>0$", "in other words"),
        ("Find the largest constant $k$ such that $x^2+1>kx$ for all $x$", "for `find`"),
        ("Find the best constant $k$ such that $x^2+1>kx$", "largest value or"),
        ("Let $z$ be complex. Prove $z^2 > -1$", "real numbers"),
        ("Prove $z^2 > -1$ for my complex $z$", "real numbers"),
        ("For all a, b with 3a >= 1; 3b >= 1, a > 0", "which is the goal"),
        ("For all x,\n\n  x/x >= 1\n\nwhere a quotient by 0 is 0.", "Lean or Rocq"),
        ("Prove $x^2 > -1$ using calculus. Prove $x^2 > 1$.", "second claim"),
        ("Theorem: x^2 > -1. Proof. Clear.\nTheorem: x^2 > 1.", "second claim"),
        ("Prove x^2 >= x. If x > 1, x^3 > 1", "second claim"),
        ("Soit $x^2>0$. Montrer que $x>0$.", "second claim"),
        ("If $x>0$ then $x^3>0$ so that $x<0$.", "second claim"),
        ("Prove $x^2>0$ for $x>1$, and $x^2<0$.", "second claim"),
        ("Prove that if $x>0$ then $x^2>0$ and vice versa.", "iff"),
        ("Show that $f(x)=x^2+1$ is concave.", "claimed to hold"),
        ("Prove $x^2+1>x$ and that equality never holds.", "about equality"),
        ("If $x>0$, $y>0$ or $z>0$ then $x>0$.", "two readings"),
        ("Prove $x^2+1>x$ + 5", "outside the formulas"),
        ("Prove 2$x^2<x^2+1$", "outside the formulas"),
        ("Prove log $x^2+1>0$", "'log' is not read"),
        ("Prove $a:b<1$ for $0<a<b$", "ratio"),
        ("Prove x^2 + 1 > x\n- Vasc", "a dash and a minus sign"),
        ("(a*b)^1/2 <= a + b", "a root and a quotient"),
        (r"Prove $\{x\}<1$", "fractional part"),
        (r"Prove $\frac{dy}{dx}>0$", "derivative"),
        (r"Let $x\in\mathbb R_{\ge 1}$. Prove $x>0$", "real numbers"),
        (r"Let $x,y\in\mathbb R^3$. Prove $|x+y|>0$", "vector"),
        ("Prove that $x^2>0$ forces $x>1$.", "second claim"),
        ("Prove $ab>0$ iff $a>0$, $b>0$.", "two readings"),
        ("For all real $x$, $x^2>5$; $x^2>0$.", "which is the goal"),
        ("Prove $lnx<x$", "ln is a function"),
        ("Prove that the following is positive: $x^3+1$.", "not clear what is"),
        ("Prove that $f(x)=x^2$", "claims nothing"),
        (r"Prove $x^2>5x$ for $x\in[0,1]$ and $x\in[2,3]$", "exclude each other"),
        ("Prove $x>1$ for positive and negative $x$", "exclude each other"),
        ("a) If $ab=1$, b) if $a+b=2$, prove $a=1$.", "second case"),
        ("It is easy for $x>0$. Prove $x^3>0$.", "no role"),
        ("Without assuming $x>0$, prove $x>0$.", "no role"),
        ("Let $x$ be real, such as $x=1$. Prove $x>0$.", "no role"),
        ("Prove $[2x]=x$, where it denotes the floor function.", "'floor' is not read"),
        (r"\max_{x} \min_{y} y^2-x^2", "two tasks"),
        ("Let $a>0$ be a constant. Find the minimum of $x^2+a$", "its value"),
        ("Show that the following is a nonnegative number: $x^3+1$.", "not clear what is"),
        ("Is this positive? $x^2$", "not clear what is"),
        ("For $x>0$ it is easy. Prove $x^3>0$.", "no role"),
        ("Prove $x^3>0$ (it is easy for $x>0$).", "no role"),
        ("As $x^2>0$, $x>1$.", "which is the goal"),
        ("Prove $x^2>5x$ for $|x|>2$ and $|x|<1$.", "exclude each other"),
        ("Prove $a^2+1>a$. Hint: expand. Also show $a>1$.", "second claim"),
        ("1 <= [u v]", "matrix or vector"),
        ("[[1,2],[2,1]] >= 0", "matrix or vector"),
        ("x'*A*x >= 0", "matrix or vector"),
        ("x.T @ A @ x >= 0", "matrix or vector"),
        (r"\begin{pmatrix} a & b \end{pmatrix} \succeq 0", "matrix or vector"),
        (r"\|x\| \ge 0", "norm"),
        ("np.linalg.norm(x) >= 0", "norm"),
        ("u + v =G= 2", "GAMS"),
        ("var x >= 1;\nminimize cost: x;", "AMPL"),
        ("Minimize\n cost: u + v\nSubject To\n c: u >= 9\nEnd\n", "LP"),
        ("@variable(model, x >= 0)\n@objective(model, Min, x)", "JuMP"),
    ],
)
def test_a_post_in_doubt_is_refused_with_its_real_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read_problem(text)


@pytest.mark.parametrize(
    ("remark", "asks"),
    [
        (". When does equality hold?", True),
        (" and determine the case of equality.", True),
        (", with equality iff $x = 1$.", False),
    ],
)
def test_a_remark_may_ask_for_the_cases_of_equality(remark, asks):
    problem = read_problem(r"Prove $x^2 + 1 \ge 2x$" + remark)
    assert (spelled(problem), problem.unread) == ("x^2 + 1 >= 2*x", ())
    assert problem.asks_equality is asks


@pytest.mark.parametrize(
    ("text", "sense"),
    [
        ("The numbers $p, q$ are such that $pq = 4$. Find the least value of $p + q$.", "minimize"),
        ("Given $pq = 4$, find max $P = p + q$", "maximize"),
        ("Minimize[{p + q, p q == 4}, {p, q}]", "minimize"),
    ],
)
def test_an_objective_may_be_asked_for_in_words(text, sense):
    objective = read_objective(text)
    assert (spelled(objective), objective.sense) == ("p + q >= 0 | p*q == 4", sense)


def test_an_objective_is_refused_beside_words_that_may_restrict_it():
    with pytest.raises(InputError, match="'pozitive' is not understood"):
        read_objective("Let $x>-1$. If $x$ is pozitive, find the minimum of $x$")


@pytest.mark.parametrize(
    ("text", "meaning", "sense"),
    [
        ("Find the largest constant k such that x^2 >= k*x for x > 1", "x > 1", "maximize"),
        (r"Let $x>1$. Find the least $k>0$ for which $x^2\ge kx$", "x > 1; k > 0", "minimize"),
    ],
)
def test_a_best_constant_is_an_unknown(text, meaning, sense):
    problem = read_with_unknowns(text)
    assert spelled(problem) == f"x^2 >= k*x | {meaning}"
    assert (problem.unknowns, problem.sense) == (("k",), sense)


def test_each_name_in_a_hypothesis_is_a_variable():
    assert read_problem("Let $b>1$ and $c>1$ be real. Prove $a>0$").variables == ("a", "b", "c")
    assert read_problem("Let $a,b$ be real. Prove $a>0$").variables == ("a",)


def test_parameters_settle_a_run_of_letters():
    assert spelled(read_objective("t^4 - kt^2", parameters=["k"])) == "t^4 - k*t^2 >= 0"


def test_decimals_are_kept_as_typed():
    decimals = read_problem("x1 + 0.250/x1 >= 1e-3", given="x1 > .5").decimals
    assert decimals == {Fraction(1, 4): "0.250", Fraction(1, 1000): "1e-3", Fraction(1, 2): ".5"}


def test_e_is_a_variable_with_a_note_unless_it_stands_among_its_neighbours():
    assert "not as Euler's number" in read_problem("e^2 > 7").notes[0]
    assert read_problem("d^2 + e^2 > 7").notes == ()


def test_most_reference_posts_are_read(rows):
    posts, read = rows("posts.jsonl"), 0
    for row in posts:
        with contextlib.suppress(InputError):
            read += bool(read_problem(row["text"]).claim.goals)
    assert read >= 0.9 * len(posts)
