"""Each expected value is SymPy's reading of the same polynomial written in Python."""

import re
from fractions import Fraction

import pytest
import sympy

from sonccert.errors import InputError
from sonccert.parsing import read_statement


def meaning(python):
    names = {name: sympy.Symbol(name) for name in re.findall(r"[^\W\d]\w*", python)}
    return sympy.expand(sympy.parse_expr(python, names))


def read(text, variables=None):
    f = read_statement(text, variables).polynomial
    assert all(type(c) is Fraction and c for c in f.terms.values())
    symbols = [sympy.Symbol(name) for name in f.variables]
    return sympy.Add(*(c * sympy.prod(map(sympy.Pow, symbols, e)) for e, c in f.terms.items()))


SPELLINGS = {
    "precedence": [
        ("-x^2", "-(x**2)"),
        ("-2^2", "-4"),
        ("2^-1*x", "x/2"),
        ("x^2/2/3", "x**2/6"),
        ("x^1/2", "x/2"),
        ("6/2*x", "3*x"),
        ("x*-y - -1", "1 - x*y"),
        ("x/-2*y", "-x*y/2"),
        ("(x^2)^3 + x^(2^3)", "x**6 + x**8"),
        ("x/(y - y + 2)", "x/2"),
        ("x^0 + 0^0 + 0*y", "2"),
        ("2[x + {y - 1}]", "2*x + 2*y - 2"),
        ("x^2 + 1 <= y", "y - x**2 - 1"),
    ],
    "sympy": [
        ("Poly(x**2 + 3/2*y, x, y, domain='QQ')", "x**2 + 3*y/2"),
        ("S(1)/2*x + Integer(3) + Rational(-1, 3)", "x/2 + 8/3"),
        (">>> 1.0e-5*e**2 + 1e-05*e", "(e**2 + e)/100000"),
    ],
    "mathematica": [
        ("x^4 y^2 + 1.5*^-3", "x**4*y**2 + 3/2000"),
        ("f[x_, y_] := 1/2 x y (* a (comment) *)", "x*y/2"),
        ("Out[3]= x[[1]] x[2] + Subscript[x, 3]^2", "x_1*x_2 + x_3**2"),
        (r"\[Alpha]^2 + 0.25` a (b + c)", "alpha**2 + a*(b + c)/4"),
        ("x^2 + \n 3 y", "x**2 + 3*y"),
    ],
    "maple": [("f := (x, y) -> x^2*y + .5:", "x**2*y + 1/2"), ("p := x[1,2]^2;", "x_1_2**2")],
    "macaulay2": [
        ("-- Motzkin\nf = x_1^2*x_(1,2) -- the first", "x_1**2*x_1_2"),
        ("i2 : (1/2)*x^2 -* block *- + 1 -- Motzkin", "x**2/2 + 1"),
    ],
    "matlab": [
        ("f = @(x) 2.*x(1).^2 + x(2)./4; % cost", "2*x_1**2 + x_2/4"),
        ("%{\ntitle\n%}\nx^2 + ... % more\n y % by AM-GM", "x**2 + y"),
        ("3*x ...\n * y", "3*x*y"),
    ],
    "julia": [
        ("julia> 3x^2 + 1//2", "3*x**2 + 1/2"),
        ("1//2x₁² - 2x₁x₁₀ #= c =# + x₁₋₂", "x_1**2/2 - 2*x_1*x_10 + x_1_2"),
        ("2e3x + 2(x + 1)^2", "2000*x + 2*(x + 1)**2"),
        ("αβ + 2γx", "alpha*beta + 2*gamma*x"),
    ],
    "latex": [
        (r"\[ x_{1}x_{2} \cdot \dfrac{3}{4} \geqslant 0. \]", "3*x_1*x_2/4"),
        (r"$$\frac12 x^{12} + \frac{x+y}3 + \frac x{2}$$", "x**12/2 + (x + y)/3 + x/2"),
        (r"\(ab + bc \le a^2\),", "a**2 - a*b - b*c"),
        (r"$x^2_1 + {x}_{2}^{2} + {x_3}^2 + 2x_1y$.", "x_1**2 + x_2**2 + x_3**2 + 2*x_1*y"),
        (r"\alpha\beta_1 + α + k_{\mathrm{on}}\,\mathit{rate}", "alpha*beta_1 + alpha + k_on*rate"),
        (r"\left[x+1\right]\bigl(x-1\bigr)\left\{y+1\right\}", "(x**2 - 1)*(y + 1)"),
        ("\\begin{align*}\nf(x) &= x^2 \\\\\n&\\quad - 1 % 2\n\\label{a}\\end{align*}", "x**2 - 1"),
        (r"1.5 \times 10^{-3} x + {\left(x+1\right)}^2", "3*x/2000 + (x + 1)**2"),
        (r"x\left(x+1\right) + x_{\alpha}", "x**2 + x + x_alpha"),
    ],
    "web": [
        ("𝑥²\u00a0–\u20092·𝑥⋅𝑦 + ½𝑦¹⁰ ⩾ 0", "x**2 - 2*x*y + y**10/2"),
        ("\ufeffｘ＋２\u200b × 10⁻¹ &ge; 0", "x + 1/5"),
        ("```python\nx**2\n```", "x**2"),
        ("ж^2 + µ", "ж**2 + mu"),
    ],
    "names": [
        ("speed^2 - 2*speed + 1", "(speed - 1)**2"),
        ("foo^2 + rate", "foo**2 + rate"),
        ("kon*S - koff*C", "kon*S - koff*C"),
        ("k_on^2 + kappa3 + pi + xi", "k_on**2 + kappa3 + pi + xi"),
        ("a^3 + b^3 + c^3 - 3abc + ab^2", "a**3 + b**3 + c**3 - 3*a*b*c + a*b**2"),
        ("x^2 + y^2 - 2*xy", "(x - y)**2"),
        ("x_1x_2 + x2 + x", "x_1*x_2 + x2 + x"),
        ("$xy + xyz + z$", "x*y + x*y*z + z"),
        ("x1 + x12 + x1x12", "x1 + x12 + x1*x12"),
        ("a(a-b)(a-c) + b(c+1)", "a*(a - b)*(a - c) + b*(c + 1)"),
        ("f(x, y) = xy^2", "x*y**2"),
        ("2e + e^2 - 2e + 1", "e**2 + 1"),
    ],
}


@pytest.mark.parametrize(("text", "python"), [case for s in SPELLINGS.values() for case in s])
def test_text_is_read_as_its_system_reads_it(text, python):
    assert read(text) == meaning(python)


def test_reference_spellings(rows):
    for row in rows("spellings.jsonl"):
        if row["means"] is None:
            with pytest.raises(InputError):
                read_statement(row["text"])
        else:
            assert read(row["text"]) == meaning(row["means"]), row["text"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("xy^2 + 1", r"x\*y and one variable named xy.*--vars"),
        ("2*xy^2 + 1", "two readings"),
        ("x^2 + xy", "two readings"),
        ("x*y + xy", "two readings"),
        ("x^2*z + xy*z", "two readings"),
        ("a^4 + b^4 + c^4 - 4abcd", "two readings"),
        ("abcd^2 + 1", "two readings"),
        ("a^2*b + ac", "two readings"),
        ("xy^2*z^2 + 1", "two readings"),
        (r"x^2 \geq y if x", "no comparison"),
        ("1f-3*x", "two readings"),
        ("xx + x", "two readings"),
        ("x4y2 + x2y4 + 1", "two readings"),
        ("x_ix_j + 1", "two readings"),
        ("mu + m + u", "two readings"),
        ("Δx^2", "two readings"),
        ("$k_on$", "two readings"),
        ("Twelve x^2 >= 0", "word 'Twelve' is not understood"),
        ("1/2x", r"\(a/b\)\*c and a/\(b\*c\)"),
        ("x/2(x + 1)", "two readings"),
        ("e^2 - 2e+1", r"a number and 2\*e\+1"),
        ("2e1 + e1^2", "two readings"),
        ("d^2e+1", "two readings"),
        ("2.5f-1*x + 1.5f-2", "two readings"),
        ("$x^23$", r"\^\{23\} and \^\{2\} times 3"),
        ("$2{x+y}$", "two readings"),
        ("$x_ {2}$", "index"),
        ("x _1", "index"),
        (r"2\frac{1}{2}", "mixed number"),
        ("1½", "mixed number"),
        (r"\frac{x}23", "braces"),
        ("x--y", "two minus signs and a comment"),
        ("x^2 + y^2 --2xy", "two readings"),
        ("x + y -- xy", "two readings"),
        ("x % 2", "a remainder and a comment"),
        ("x + 5%", "a percentage"),
        ("2 3", "operator is missing"),
        ("1 000 x", "operator is missing"),
        ("x 2", "operator is missing"),
        ("1.000.000", "operator is missing"),
        ("0,5", "comma"),
        ("0·5", "two readings"),
        ("0.1(6)", "repeating"),
        ("0.333...\n+ x", "not exact"),
        ("x^2 + 1   (2)", "equation's number"),
        ("f(x)", "a function and a product"),
        ("f(x + 1)", "two readings"),
        ("x(1) + x", "x_1 and a product"),
        ("gamma(3)", "function"),
        ("sqrt(2)*x", "not polynomial"),
        ("Sqrt[2] x", "not polynomial"),
        ("sin x", "function"),
        (r"\sqrt{2}", "not polynomial"),
        (r"x \geq 0 \text{ if } y", "no comparison"),
        ("x[i]", "index"),
        ("2^3^2", r"\(a\^b\)\^c and a\^\(b\^c\)"),
        ("x²^3", "two readings"),
        ("a ³ b", "must touch"),
        ("x^2 + 1\ny^2 + 1", "two polynomials"),
        ("$x$ $y$", "one polynomial"),
        ("x^2; y^2", "one polynomial"),
        ("x -\n- y", "two readings"),
        ("1 + x + ...\n + x^5", "ellipsis"),
        (r"1 + \dots + x", "ellipsis"),
        ("x^2 = 1", "equation"),
        ("x = 0", "equation"),
        ("x = x^2 + 1", "equation"),
        ("xy = x + y", "equation"),
        ("x == y", "inequality"),
        ("0 <= x <= 1", "chain"),
        ("x & y", "joins comparisons"),
        ("x^2 - х^2", "cyrillic small letter ha"),
        ("$x^2 - 2хy$", "cyrillic"),
        ("alpha - α", "one variable or two"),
        ("ε - ϵ", "one variable or two"),
        ("x*yÂ²", "encoding"),
        (r"\pi x^2", "a constant and a variable"),
        ("nan*x", "a constant and a variable"),
        ("x^-1", "negative power"),
        ("x^0.5", "whole number"),
        ("2^x", "whole number"),
        ("x/0", "division by zero"),
        ("2*/3", "is needed"),
        ("|x|", "absolute value"),
        ("x'", "prime"),
        ("(x + 1", "not closed"),
        ("x + 1)", "closes nothing"),
        ("(x + 1]", "does not match"),
        ("x (* open", "not closed"),
        ("# only a comment", "empty"),
        ("__import__('os').getcwd()", "index"),
    ],
)
def test_doubtful_text_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read_statement(text)


@pytest.mark.parametrize(
    ("text", "variables", "python"),
    [
        ("xy^2 + 1", "x,y", "x*y**2 + 1"),
        ("xy^2 + 1", ["xy"], "xy**2 + 1"),
        ("x*y + xy", "x y xy", "x*y + xy"),
        ("f(x)", "f x", "f*x"),
        ("x(2) + x", "x", "3*x"),
        ("f(2) + x[1,2]", "f(2), x[1,2]", "f_2 + x_1_2"),
        (r"\pi α", r"π \alpha", "pi*alpha"),
    ],
)
def test_listed_variables_settle_the_reading(text, variables, python):
    assert read(text, variables) == meaning(python)


@pytest.mark.parametrize(
    ("text", "variables", "cause"),
    [
        ("x + y", "x", "y is not among"),
        ("x", "x x", "twice"),
        ("x", "x 2", "not a name"),
        ("x", [3], "must be a name"),
        ("abc", "a b c ab", "two readings"),
        ("2e-1", "e", "two readings"),
    ],
)
def test_a_list_that_does_not_fit_is_refused(text, variables, cause):
    with pytest.raises(InputError, match=cause):
        read_statement(text, variables)


def test_variables_are_sorted_as_people_sort_them_and_kept_when_they_cancel():
    assert read_statement("y - y + x10 + x2").polynomial.variables == ("x2", "x10", "y")
    assert read_statement("x", "z x").polynomial.terms == {(0, 1): 1}


@pytest.mark.parametrize(
    ("relation", "strict"),
    [(">", True), ("<", True), (r"\gt ", True), (">=", False), ("≤", False), (r"\geq ", False)],
)
def test_strictness_is_kept(relation, strict):
    assert read_statement(f"x^2 {relation} 0").strict is strict


def test_an_error_points_at_its_place():
    with pytest.raises(InputError) as error:
        read_statement("# title\r\nx² + 1/y")
    assert str(error.value).endswith("(line 2, column 7)\n  x² + 1/y\n        ^")
