"""Theorems from Lean and Rocq: each is read as the assistant means it, or the reader says not."""

import pytest

from sonccert.errors import InputError
from sonccert.parsing import read_problem
from tests.parsing.test_sentences import spelled


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("theorem t (x : ℝ) (h : 0 < x) : x ≥ 0 := le_of_lt h", "x >= 0 | 0 < x"),
        ("theorem t (x : ℝ) : 0 ≤ x^2 :=\n  sq_nonneg _", "0 <= x^2"),
        ("theorem t (a : ℝ) : let c := a + 1; c > a := by simp", "a + 1 > a"),
        (
            "import Mathlib\nset_option maxHeartbeats 400000\nopen BigOperators Real Nat\n\n"
            "/-- Show that $x^{10} \\ge 0$. -/\ntheorem t (x : ℝ) : x^10 ≥ 0 := by sorry",
            "x^10 >= 0",
        ),
        ("theorem t (x : ℝ) : √x ^ 2 ≥ 0 := by", "sqrt(x)^2 >= 0"),
        ("theorem t (x : ℝ) : x^(1/2 : ℝ) ≥ x^((1:ℝ)/2) := by", "sqrt(x) >= sqrt(x)"),
        ("theorem t (x y : ℝ) : y = x^2 ≥ 0 := by", "y >= x^2; y <= x^2; x^2 >= 0"),
        (
            "Require Import Reals.\nOpen Scope R_scope.\nLemma t (x : R) : / x * x >= 1.",
            "1/x*x >= 1",
        ),
    ],
)
def test_a_theorem_is_read_without_its_file_and_its_proof(text, meaning):
    problem = read_problem(text)
    assert (spelled(problem), problem.notes) == (meaning, ())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("theorem t (n) (h : 0 < n) : n^2 ≥ n := by", "has no type"),
        ("theorem t (n : PNat) : n^2 ≥ n := by", "real numbers"),
        ("forall n : N, n * n >= n", "real numbers"),
        ("forall n : positive, n * n >= n", "real numbers"),
        ("x : K\n⊢ x^2 ≥ x", "real numbers"),
        ("x : ℝ\ns : ℝ := x + 1\n⊢ s > x", "out of place"),
        ("theorem t (x : ℝ) : x = 1 ∧ x^2 ≥ 1 := by", "equation"),
        ("theorem t (x : ℝ) : x^2 % 2 > 1 := by", "remainder"),
        ("theorem t (x : ℝ) : f (x + 1) ≥ 0 := by", "applied as a function"),
        ("theorem t (x y : ℝ) : max x y⁻¹ ≥ x := by", "two readings"),
        ("Goal forall x y : R, sqrt (x + y)² >= x + y.", "two readings"),
        ("Goal forall x : R, Rsqr x >= 0.", "write x\\^2"),
    ],
)
def test_what_would_be_another_theorem_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_problem(text)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("theorem t : 2 - 3 < 0 := by", "No type"),
        ("theorem t : ∀ n, n^2 ≥ n := by", "No type"),
        ("Lemma t : forall n, n * n >= n.", "No type"),
        ("theorem t (x : Real) : x^(1/4 + 1/4) ≥ 0 := by", "natural numbers"),
        ("theorem t (x : ℝ) : x^(3 - 5) ≥ 0 := by", "natural numbers"),
        ("Goal forall x : R, x^2 >= R0.", "write 0"),
    ],
)
def test_a_note_names_what_the_assistant_would_read(text, note):
    (said,) = read_problem(text).notes
    assert note in said
