"""Theorems from Lean and Rocq: each is read as the assistant means it, or the reader says not."""

from fractions import Fraction

import pytest

from sonccert.errors import InputError
from sonccert.kernel.evaluation import Evaluator
from sonccert.parsing import read_problem, read_problems
from tests.parsing.spelled import spelled


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("theorem t (x : ℝ) (h : 0 < x) : x ≥ 0 := le_of_lt h", "x >= 0 | 0 < x"),
        ("theorem t (x : ℝ) : 0 ≤ x^2 :=\n  sq_nonneg _", "0 <= x^2"),
        ("theorem t (a : ℝ) : let c := a + 1; c > a := by simp", "a + 1 > a"),
        (
            "import My.Basic\nset_option maxHeartbeats 400000\nopen BigOperators Real Nat\n\n"
            "/-- Show that $x^{10} \\ge 0$. -/\ntheorem t (x : ℝ) : x^10 ≥ 0 := by sorry",
            "x^10 >= 0",
        ),
        ("theorem t (x : ℝ) (h : 0 ≤ x) : √x ^ 2 ≥ 0 := by", "sqrt(x)^2 >= 0 | 0 <= x"),
        ("example (x : ℝ) (h : x > 0) : x^((1:ℝ)/2) ≥ 1/x := by", "sqrt(x) >= 1/x | x > 0"),
        ("example (x y : ℝ) : x = 1 ∧ x^2 ≠ y := by", "x == 1; x^2 != y"),
        ("example (x y : ℝ) : x > 0 ∨ y > 0 ∧ ¬ x = y := by", "Or(x > 0, And(y > 0, Not(x == y)))"),
        ("example (p : ℝ) (h' : p ∈ Set.Ico 0 1) : p^2 ≤ p := by", "p^2 <= p | 0 <= p; p < 1"),
        ("example : ∀ x ∈ Set.Ioi (2:ℝ), ∀ y ≥ x, y > 1 := by", "y > 1 | 2 < x; y >= x"),
        ("example (x x' : ℚ) : x * x' ≤ 1/2 := by", "x*`x'` <= 1/2"),
        ("example (x : ℝ) (h : ∃ y, x = y^2) : x ≥ 0 := by", "x >= 0 | x == y^2"),
        ("def f (t : ℝ) : ℝ := t^2\nexample (x : ℝ) : f (x + 1) ≥ 0 := by", "(x + 1)^2 >= 0"),
        ("My theorem:\n```lean\nexample (x : ℝ) : x ≥ x := by simp\n```\nAn example.", "x >= x"),
        ("import X\n\x1b[31mlemma\x1b[0m t (x : ℝ) : x ≥ x := by simp", "x >= x"),
        ("example (a : ℝ) :\n  let c := a + 1\n  c > a := by", "a + 1 > a"),
        ("example (x : ℝ) (h : 0 ≤ x) : x.sqrt ≥ 0 := by", "sqrt(x) >= 0 | 0 <= x"),
        ("example (x : ℝ) (h : x < x) : False := by", "0 > 0 | x < x"),
        ("example (x : ℝ) : x^(max 2 4) ≥ x^(min 2 4) := by", "x^4 >= x^2"),
        ("example (x : ℝ) : x < 1 ∨ ∀ y ≥ x, y > 0 := by", "Or(x < 1, Implies(y >= x, y > 0))"),
        ("variable (a : ℝ)\nlemma t : |a| ≥ a := by", "abs(a) >= a"),
        ("x : ℝ\ns : ℝ := x + 1\n⊢ s > x", "x + 1 > x"),
        ("x : ℝ\nh : x > 0 → x > 1\n⊢ x > 0", "x > 0 | Implies(x > 0, x > 1)"),
        ("Goal forall t : R, 1 <= t -> t <= powerRZ t 2.", "t <= t^2 | 1 <= t"),
        ("Goal forall x : R, x <> 0 -> / x * x >= R1.", "1/x*x >= 1 | x != 0"),
        ("Goal forall x y : R, Rsqr x + (x + y)² >= 0.", "x^2 + (x + y)^2 >= 0"),
        ("Goal forall x : R, x > 1 -> x > 0 <-> x > 2.", "Equivalent(x > 0, x > 2) | x > 1"),
        (
            "example (x : ℝ) : x > 1 → x > 0 ↔ x > 2 := by",
            "Equivalent(Implies(x > 1, x > 0), x > 2)",
        ),
        (
            "Section S. Variable x : R. Hypothesis h : x > 1. Lemma t : x > 0. Admitted. End S.",
            "x > 0 | x > 1",
        ),
    ],
)
def test_a_theorem_is_read_without_its_file_and_its_proof(text, meaning):
    problem = read_problem(text)
    assert (spelled(problem), problem.notes) == (meaning, ())


@pytest.mark.parametrize(
    ("text", "meaning", "note"),
    [
        ("example (x : ℝ) : √x ≥ 0 := by", "sqrt(max(x, 0)) >= 0", "negative number is 0"),
        ("example (x : ℝ) : x/x ≥ 1 := by", "total_quotient(x, x) >= 1", "x/0 is 0"),
        ("example (x : ℝ) : x^(1/2) ≥ 0 := by", "x^0 >= 0", "(1/2 : ℝ)"),
        ("example (x : ℝ) : x^(3 - 5) ≥ 0 := by", "x^0 >= 0", "natural numbers"),
        ("theorem t : 2 - 3 < 0 := by", "0 < 0", "natural numbers"),
        ("example (p q : ℝ) : pq ≤ p + q := by", "pq <= p + q", "write p*q"),
        ("∀ x : ℝ, x > 1 → ∀ x : ℝ, x ≥ 0", "`x'` >= 0 | x > 1", "bound twice"),
        ("example (x : ℝ := 2) : x ≥ 0 := by", "x >= 0", "only a default"),
    ],
)
def test_a_note_says_where_the_assistant_differs_from_custom(text, meaning, note):
    problem = read_problem(text)
    (said,) = problem.notes
    assert spelled(problem) == meaning
    assert note in said


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("theorem t (n) (h : 0 < n) : n^2 ≥ n := by", "has no type"),
        ("Lemma t : forall n, n * n >= n.", "has no type"),
        ("theorem t (n : PNat) : n^2 ≥ n := by", "real numbers"),
        ("example {K : Type*} [Field K] (a : K) : a = a := rfl", "real numbers"),
        ("example (x : Fin 3 → ℝ) : x 0 ^ 2 ≥ 0 := by", "real numbers"),
        ("forall n : positive, n * n >= n", "real numbers"),
        ("x : K\n⊢ x^2 ≥ x", "real numbers"),
        ("theorem t (x : ℝ) : x^2 % 2 > 1 := by", "remainder"),
        ("theorem t (x : ℝ) : f (x + 1) ≥ 0 := by", "applied as a function"),
        ("example (x : ℝ) (h : ∀ y, y^2 ≥ x) : x ≤ 0 := by", "within a hypothesis"),
        ("Open Scope R_scope. Close Scope R_scope. Goal forall x, x * x >= x.", "has no type"),
        ("def c : ℝ := 2\nnamespace B\ndef c : ℝ := -2\nend B\nexample : c > 0 := by", "twice"),
        ("example (x : ℝ) : x = x := rfl\ndef u (x : ℝ) : x ≥ 0 := by sorry", "2 questions"),
        ("example : ∃ x : ℝ, x > 0 := by", "all points"),
        ('notation "√" => id\nexample (x : ℝ) : √x ≥ 0 := by', "another meaning"),
    ],
)
def test_what_would_be_another_theorem_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_problem(text)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        # Mathlib's power of x < 0 is |x|^y cos(πy).
        ("example (x : ℝ) : x^((1:ℝ)/3) ≥ 0 := by", {8: 2, 0: 0, -8: 1}),
        ("example (x : ℝ) : x^((2:ℝ)/3) ≥ 0 := by", {8: 4, 0: 0, -8: -2}),
        ("example (x : ℝ) : x^((5:ℝ)/3) ≥ 0 := by", {8: 32, 0: 0, -8: 16}),
        ("example (x : ℝ) : x^((-2:ℝ)/3) * 8 ≥ 0 := by", {8: 2, 0: 0, -8: -1}),
        ("example (x : ℝ) : x^((3:ℝ)/4) ≥ 0 := by", {16: 8, 0: 0, -4: -2}),
        # Rocq's is exp(y ln x), with ln x = 0 for x <= 0.
        ("Goal forall x : R, Rpower x (1/2) >= 0.", {4: 2, 0: 1, -4: 1}),
        ("Goal forall x : R, Rpower x (-1) * 4 >= 0.", {2: 2, 0: 4, -2: 4}),
    ],
)
def test_a_real_power_has_the_assistants_value_at_every_base(text, values):
    (goal,) = read_problem(text).claim.goals
    assert {x: Evaluator({"x": Fraction(x)}).value(goal.left) for x in values} == values


def test_each_theorem_of_a_file_is_a_problem_even_if_it_cannot_be_read():
    first, second, third = read_problems(
        "theorem a (t : ℝ) : 0 ≤ t^2 := by positivity\n"
        "lemma b (n : ℕ) : n ≥ 0 := by simp\n"
        "example (t : ℚ) : t ≤ 1 := by sorry\n"
    )
    assert [first.name, second.name, third.name] == ["a", "b", None]
    assert (spelled(first), spelled(third)) == ("0 <= t^2", "t <= 1")
    assert (first.rational, third.rational) == (False, True)
    assert "real numbers" in str(second.error)


def test_a_theorem_knows_its_text_and_its_binders():
    text = "import Mathlib\nlemma t (x : ℝ) (h : 0 < x ∧ x < 1) : x ≠ 2 → x < 3 := by\n  simp"
    theorem = read_problem(text).theorem
    assert text[slice(*theorem.statement)].endswith("→ x < 3")
    assert text[slice(*theorem.proof)] == ":= by\n  simp"
    assert theorem.binders == (
        ("x", "x", (), True),
        ("h", None, (0, 1), True),
        (None, None, (2,), False),
    )
