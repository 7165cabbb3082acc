"""Random expressions, written in several ways: each must have the value that SymPy gives it."""

import contextlib
import random

import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from sonccert.deadline import Deadline
from sonccert.errors import InputError
from sonccert.kernel.formulas import relations
from sonccert.kernel.spelling import read_relation, spell, spell_relation
from sonccert.parsing import expansion, read_objective, read_problem

a, b, c = sympy.symbols("a b c")
POINT = {a: sympy.Rational(3, 7), b: sympy.Rational(-5, 2), c: sympy.Rational(11, 3)}
OPERATIONS = {
    "+": lambda u, v: u + v,
    "-": lambda u, v: u - v,
    "*": lambda u, v: u * v,
    "/": lambda u, v: u / v,
    "abs": lambda u, v: abs(u) * v,
    "root": lambda u, v: sympy.sqrt(u**2 + 1) - v,
    "power": lambda u, v: (u**2 + 2) ** sympy.Rational(-2, 3) * v**2,
    "min": sympy.Min,
}
BY_HAND = {
    "+": "({} + {})",
    "-": "[{} − {}]",
    "*": "({})({})",
    "/": "(({})/({}))",
    "abs": "(|{}|·({}))",
    "root": "(√(({})² + 1) - {})",
    "power": "((({})^2 + 2)^(-2/3) pow({}, 2))",
    "min": "min({}, {})",
}
trees = st.recursive(
    st.sampled_from(["a", "b", "c", "2", "(1/3)"]),
    lambda tree: st.tuples(st.sampled_from(list(OPERATIONS)), tree, tree),
    max_leaves=6,
)


def built(tree, operations, leaf):
    if isinstance(tree, str):
        return leaf(tree)
    return operations[tree[0]](*(built(part, operations, leaf) for part in tree[1:]))


def value(e):
    return sympy.sympify(spell(e)).subs(POINT).evalf(30)


@settings(max_examples=40)
@given(trees)
def test_every_spelling_of_an_expression_has_its_value(tree):
    try:
        f = built(tree, OPERATIONS, sympy.sympify)
        expected = f.subs(POINT).evalf(30)
    except ValueError:
        assume(False)
    assume(expected.is_finite)
    by_hand = built(tree, {name: form.format for name, form in BY_HAND.items()}, str)
    for source in (f, str(f), sympy.latex(f), sympy.mathematica_code(f), by_hand):
        try:
            objective = read_objective(source, variables="a b c")
        except InputError as error:
            # SymPy cancels a quotient by 0 that stands in a denominator.
            assert source is by_hand and "division by zero" in str(error), source
            continue
        assert abs(value(objective.expression) - expected) < 1e-20 * (1 + abs(expected)), source
        (goal,) = objective.statement.goals
        assert read_relation(spell_relation(goal)) == goal
        assert read_problem(spell_relation(goal)).statement.goals == (goal,)


@settings(max_examples=15)
@given(st.lists(st.integers(0, 3), min_size=3, max_size=3))
def test_a_cyclic_sum_is_the_sum_of_the_rotations(powers):
    f = sympy.prod(x**k for x, k in zip((a, b, c), powers, strict=True)) / (a + 2 * b)
    turned = ([a, b, c], [b, c, a], [c, a, b])
    expected = sum(f.xreplace(dict(zip((a, b, c), turn, strict=True))) for turn in turned)
    e = read_objective(rf"\sum_{{cyc}} {sympy.latex(f)}", variables="a b c").expression
    assert abs(value(e) - expected.subs(POINT)) < 1e-20


def test_a_product_made_in_slices_is_the_same(monkeypatch):
    monkeypatch.setattr(expansion, "_PAIR_SECONDS", 1.0)
    f = read_problem("(a + 2b - 1)^5 (a - c)^3", deadline=Deadline.after(50)).plain.polynomial
    assert f.terms == sympy.Poly((a + 2 * b - 1) ** 5 * (a - c) ** 3).as_dict()


def test_no_comparison_of_a_sentence_is_lost_in_silence_and_none_crashes():
    joints = [", ", ", ", " and ", " for ", " if ", " then ", " -> ", ". ", "\n", r" \quad ", "; "]
    joints += [". Let ", ". Prove that ", " where ", ": ", " for all ", " (", ") "]
    claims = ["x^2 >= y", "y > 1", "x*y == 2", "0 < z", "z + 1 <= x", "x != 5"]
    fillers = ["x", "y real", "positive z", "f = x + 1", "x in [0, 1]", "f", "", "(a)", "2."]
    generator, read = random.Random(3), 0
    for _ in range(1200):
        parts = generator.sample(claims, generator.randint(1, 3))
        stated = len(parts)
        parts += generator.sample(fillers, generator.randint(0, 2))
        generator.shuffle(parts)
        text = "".join(generator.choice(joints) + part for part in parts)
        with contextlib.suppress(InputError):
            problem = read_problem(text[generator.choice([0, 2]) :].lstrip(",."))
            read += 1
            found = list(relations(*problem.claim.goals, *problem.claim.given))
            assert len(found) >= stated or problem.unread, text
    assert read > 100
