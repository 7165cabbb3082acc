import contextlib
import random
import subprocess
import sys
import tracemalloc
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sonccert import limits
from sonccert.deadline import Deadline
from sonccert.errors import InputError
from sonccert.parsing import read_problem, read_statement
from sonccert.parsing.prose import outline, plan
from sonccert.parsing.shortcut import read_plain

POINT = {"x": Fraction(3, 7), "y": Fraction(-5, 2), "z_1": Fraction(11, 3)}
STYLES = [
    {"+": "({} + {})", "-": "({} - {})", "*": "{}*{}", "^": "({})**{}", "/": "({})/{}"},
    {"+": "[{}+{}]", "-": "({} − {})", "*": "({})·{}", "^": "({})^({})", "/": "({})//{}"},
    {
        "+": r"\left({} + {}\right)",
        "-": r"\bigl({} \\ &- {}\bigr)",
        "*": r"{} \cdot {}",
        "^": "({})^{{{}}}",
        "/": r"\frac{{{}}}{{{}}}",
    },
]
trees = st.recursive(
    st.sampled_from([*POINT, "0", "2", "17", "0.25", "1.5e-2"]),
    lambda tree: (
        st.tuples(st.sampled_from("+-*"), tree, tree)
        | st.tuples(st.sampled_from("^/"), tree, st.sampled_from("123"))
    ),
    max_leaves=12,
)


def written(tree, style):
    if isinstance(tree, str):
        return tree
    return style[tree[0]].format(written(tree[1], style), written(tree[2], style))


def value(tree):
    if isinstance(tree, str):
        return POINT.get(tree) or Fraction(tree)
    sign, a, b = tree[0], value(tree[1]), value(tree[2])
    return (
        a**b
        if sign == "^"
        else a / b
        if sign == "/"
        else {"+": a + b, "-": a - b, "*": a * b}[sign]
    )


@settings(max_examples=100)
@given(trees, st.sampled_from(STYLES))
def test_the_expansion_has_the_value_of_the_expression(tree, style):
    f = read_statement(written(tree, style)).polynomial
    assert f([POINT[name] for name in f.variables]) == value(tree)


def test_the_short_cut_agrees_with_the_grammar_wherever_it_answers():
    pieces = ["x", "y1", "x_2", "e", "2", "0", "1.5", "1e-3", ".", "^", "**", "^2", "*", "*", "/"]
    pieces += ["+", " + ", "-", " ", "\n"]
    generator, answered = random.Random(1), 0
    for _ in range(12_000):
        text = "".join(generator.choices(pieces, k=generator.randint(1, 7)))
        if read_plain(text, None, Deadline()) is not None:
            answered += 1
            assert read_statement(text) == read_statement(text + ";"), text
    assert answered > 400


def outcome(claim, hypothesis):
    try:
        problem = read_problem(claim, given=hypothesis)
    except InputError as error:
        return str(error)
    return problem.claim, problem.notes, problem.unread


def test_the_stages_that_a_text_without_words_skips_would_change_nothing(monkeypatch):
    terms = ["x", "a", "f", "0", "2.", "x1", "ab", "rate", "(a)", "(x, y)", "-x", "|y|", "f(x)"]
    signs = [" >= ", "<", " = ", "==", " != ", " := ", " at least "]
    joints, generator = [" + ", "*", " ", ", ", "/"], random.Random(3)

    def side():
        others = generator.choice(["", "", generator.choice(joints) + generator.choice(terms)])
        return generator.choice(terms) + others

    texts = [[side() + generator.choice(signs) + side() for _ in range(2)] for _ in range(600)]
    skipping = [outcome(*pair) for pair in texts]
    monkeypatch.setattr(outline, "lone_comparison", lambda source, pieces: None)
    monkeypatch.setattr(plan, "is_formal", lambda tokens: False)
    assert [outcome(*pair) for pair in texts] == skipping
    assert sum(not isinstance(read, str) for read in skipping) > 50


def test_any_text_is_read_or_refused_and_never_crashes():
    pieces = [*"xyef019+-*/^()[]{}_.,;:=<>$%#@&\\ \n²₁½αх−`'\x00\ud800", "xy", "--", "...", "**"]
    pieces += [r"\frac", r"\left", r"\alpha", r"\mathrm{", "(*", "*)", "Rational(", "->", "alpha"]
    pieces += [" for ", " all ", " let ", " then ", " and ", " positive ", " in ", "|", "sqrt", "∀"]
    pieces += [r"\sum_{cyc}", r"\text{", r"\quad ", ": ℝ", ">=", ", ", "x", "y", "min", "Eq("]
    generator, read = random.Random(2), 0
    for _ in range(6_000):
        text = "".join(generator.choices(pieces, k=generator.randint(0, 8)))
        with contextlib.suppress(InputError):
            read_statement(text, generator.choice([None, None, "x y", text]))
            read += 1
    assert read > 100


@given(st.text())
def test_any_unicode_is_read_or_refused(text):
    with contextlib.suppress(InputError):
        assert all(read_statement(text).polynomial.terms.values())


PAST_LIMITS = {
    "characters": lambda: "x" + " " * limits.MAX_CHARACTERS,
    "nesting": lambda: "(" * 1_000_000 + "x",
    "variables": lambda: "+".join(f"x{k}" for k in range(limits.MAX_VARIABLES + 1)),
    "terms": lambda: "x+" * 2_000_000 + "x",
    "expand": lambda: "(x+y+z+w+1)^1000",
    "may expand": lambda: "".join(f"(x{k} + 1)" for k in range(100)),
    "name": lambda: "ab" * 1_000_000,
    "degree": lambda: "(x^1000)^1000",
    "degree is": lambda: "x^" + "9" * 5000,
    "digits": lambda: "1e999999999",
    "digits in": lambda: "9" * 1_000_000,
    "digits in a": lambda: "((9^999)^999)^999",
    "digits in a coefficient": lambda: "(x + 1)^99999",
}


@pytest.mark.parametrize("cause", PAST_LIMITS)
def test_past_a_limit_is_refused_in_little_memory(cause):
    text = PAST_LIMITS[cause]()
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=f"{cause}.* past the limit"):
            read_statement(text)
        assert tracemalloc.get_traced_memory()[1] < 20_000_000
    finally:
        tracemalloc.stop()


def test_what_is_at_a_limit_is_read():
    nested = "(" * limits.MAX_NESTING + "x" + ")" * limits.MAX_NESTING
    assert read_statement(nested).polynomial.terms == {(1,): 1}
    f = read_statement("9" * limits.MAX_DIGITS + f"*x^{limits.MAX_DEGREE}").polynomial
    assert f.terms == {(limits.MAX_DEGREE,): 10**limits.MAX_DIGITS - 1}
    # Few terms, although each bracket has many: C(43, 3) monomials of degree at most 40.
    assert len(read_statement("((x+y+z+1)^20)^2").polynomial.terms) == 12341


def test_text_loads_neither_sympy_nor_numpy():
    code = (
        "import sys; from sonccert.parsing import read_statement; read_statement('(x+y)^2', 'x y');"
        "print({'sympy', 'numpy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
