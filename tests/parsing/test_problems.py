import re
import time
from fractions import Fraction

import pytest
import sympy

from sonccert.deadline import Deadline, OutOfTime
from sonccert.errors import InputError
from sonccert.kernel.polynomial import Polynomial
from sonccert.kernel.spelling import read_relation
from sonccert.parsing import Plain, read_objective, read_problem
from tests.parsing.spelled import spelled

x, y = sympy.symbols("x y")
p, n = sympy.Symbol("p", positive=True), sympy.Symbol("n", nonnegative=True)


@pytest.mark.parametrize(
    ("source", "options", "domain"),
    [
        ("x*y", {}, "real"),
        ("x*y", {"domain": "nonnegative"}, "nonnegative"),
        ("x*y", {"given": ["0 <= x", y >= 0]}, "nonnegative"),
        ("x*y, x >= 0", {"domain": "nonnegative"}, "nonnegative"),
        ("1", {"domain": "nonnegative"}, "nonnegative"),
        (n**3, {}, "nonnegative"),
        (p**3, {"domain": "real"}, "real"),
        (p**3, {}, None),
        ("x*y, x >= 0", {}, None),
        ("x*y", {"domain": "positive"}, None),
        ("x*y, x > 0, y >= 0", {}, None),
        ("x*y, x, y >= 0, x >= y", {}, None),
        ("x/x", {}, None),
        ("x^2 >= x >= 0", {}, None),
    ],
)
def test_only_a_polynomial_on_all_of_space_or_the_orthant_is_plain(source, options, domain):
    problem = read_problem(source, **options)
    assert (problem.plain and problem.plain.domain) == domain
    assert (problem.refusal is None) == (domain is not None)


def test_a_plain_polynomial_keeps_its_brackets_in_the_statement():
    problem = read_problem("4*y*x < (y + x)^2")
    terms = {(2, 0): 1, (1, 1): -2, (0, 2): 1}
    assert problem.plain == Plain(Polynomial(("x", "y"), terms), True, "real")
    assert spelled(problem) == "4*y*x < (y + x)^2"
    assert spelled(read_problem("1 + y*x")) == "1 + y*x >= 0"


def test_a_polynomial_too_large_to_expand_is_still_a_statement():
    names = [f"x{k}" for k in range(30)]
    problem = read_problem(f"({'+'.join(names)})^30 >= 30^30*{'*'.join(names)}")
    assert problem.statement.goals[0].left.number == 30
    with pytest.raises(InputError, match="may expand to is past the limit"):
        problem.require_plain()


def test_a_polynomial_too_deep_for_a_tree_is_stated_expanded():
    assert spelled(read_problem("x" + "/1" * 3000 + ";")) == "x >= 0"


@pytest.mark.parametrize(
    ("source", "options", "meaning"),
    [
        (x + 1 / x >= 2, {"given": x > 0}, "x + 1/x >= 2 | x > 0"),
        (sympy.Implies(x > 0, x**3 > 0), {}, "x^3 > 0 | x > 0"),
        (x, {"given": sympy.Eq(x * y, 1) & (y > 0)}, "x >= 0 | y > 0; x*y == 1"),
        (-3 * sympy.sqrt(x) / (2 * y**2), {}, "-3*sqrt(x)/(2*y^2) >= 0"),
        (abs(x) - sympy.Max(x, y) + x**0.5, {}, "sqrt(x) + abs(x) - max(x, y) >= 0"),
        (p * n + x, {"given": [p > 0]}, "n*p + x >= 0 | n >= 0; p > 0"),
        ("p", {"variables": [p]}, "p >= 0 | p > 0"),
        ("ab + 1", {"given": "a, b != 0"}, "a*b + 1 >= 0 | a != 0; b != 0"),
        ("x", {"given": ["1 - x^2", "y = x"]}, "x >= 0 | 1 - x^2 >= 0; y == x"),
        (sympy.Symbol("α"), {"given": "α > 1"}, "`α` >= 0 | `α` > 1"),
        ({(2,): 1, (0,): -1}, {"given": "x1 > 1"}, "x1^2 - 1 >= 0 | x1 > 1"),
        ("x", {"domain": "positive", "given": "x < y"}, "x >= 0 | x > 0; y > 0; x < y"),
        ("s where s = a - 1", {"domain": "positive"}, "s >= 0 | a > 0; s > 0; s == a - 1"),
        (r"\sum_{cyc} a^2", {"variables": "a,b,c"}, "a^2 + b^2 + c^2 >= 0"),
    ],
)
def test_hypotheses_come_from_every_source(source, options, meaning):
    assert spelled(read_problem(source, **options)) == meaning


def test_assumptions_leave_a_polynomial_on_a_wider_domain():
    assert read_problem(p**3 + n).loose.domain == "nonnegative"
    assert read_problem(p**3 + x).loose.domain == "real"
    assert "real number" in read_problem(sympy.Symbol("k", integer=True)).notes[0]
    assert read_problem(sympy.Symbol("k", integer=True)).unread
    with pytest.raises(InputError, match="not to be real"):
        read_problem(sympy.Symbol("z", imaginary=True) ** 2)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"given": [x * y == 1]}, "already False.*sympy.Eq"),
        ({"given": [p > 0], "domain": "real"}, "already evaluated"),
        ({"given": [x | (y > 0)]}, "truth value"),
        ({"given": [3]}, "not this int"),
        ({"given": "x, y"}, "no comparison"),
        ({"given": "y^2 >= x for all y"}, "of its own"),
        ({"given": ["x > 0", "y > 1/0"]}, r"zero \(line 1, column 6\)\n  y > 1/0"),
        ({"given": "z > 0", "variables": "x y"}, "z is not among"),
        ({"domain": "complex"}, "domain must be"),
    ],
)
def test_bad_hypotheses_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        read_problem("x*y", **options)


@pytest.mark.parametrize("text", ["x + " * 5000 + "y", "(x + y)^2", "1/x, x > 0"], ids=len)
def test_reading_stops_when_the_time_is_up(text, monkeypatch):
    clock = iter(range(0, 10**6, 10))
    monkeypatch.setattr(time, "monotonic", lambda: next(clock))
    with pytest.raises(OutOfTime, match="while the input was read"):
        read_problem(text, deadline=Deadline(1))


def as_saved(text):
    """The reference data in the strict spelling of saved files, whose reader is independent."""
    text = re.sub(r"\d*\.\d+(e-?\d+)?|\d+e-?\d+", lambda m: f"({Fraction(m[0])})", text)
    return read_relation(text.replace("+ -", "- ").replace("Abs", "abs"))


@pytest.mark.parametrize("name", ["inequalities", "false-inequalities", "minima"])
def test_reference_statements_are_read_as_typed(rows, name):
    for row in rows(f"{name}.jsonl"):
        read, text = (read_objective, row["objective"]) if name == "minima" else (read_problem, "")
        statement = read(text or row["goal"], given=row["given"]).statement
        assert statement.goals == (as_saved(row.get("goal") or text + " >= 0"),), row["id"]
        assert set(statement.given) == set(map(as_saved, row["given"])), row["id"]
