"""Lean itself evaluates each statement at rational points, and must agree with its reading."""

import random
import re
import shutil
import subprocess

import pytest

from sonccert.parsing import read_problem
from tests.parsing.claims import SYNTAXES, holds, random_claim, random_point

pytestmark = pytest.mark.skipif(not shutil.which("lean"), reason="Lean is not installed")

# Mathlib's notation and default for exponents, on core Lean's rationals.
PRELUDE = """
notation "ℝ" => Rat
notation "ℕ" => Nat
notation "ℤ" => Int
def abs {α} [Max α] [Neg α] (x : α) : α := max x (-x)
macro:max atomic("|" noWs) a:term noWs "|" : term => `(abs $a)
set_option linter.unusedVariables false
set_option synthInstance.maxSize 4000
"""
QUIRKS = [
    "x^(1/2) + x^(5/2) ≤ 2 + y",
    "x^(2 - 3) ≥ y^(7/2)",
    "x^(-1 : ℤ) + y⁻¹ > z",
    "1/2 * x ≥ 1/3 + y / z / 2",
    "2 - 3 ≥ 0 → x > 0",
    "1/2 = 0 ↔ x > 0",
    "((1/2 : ℕ) : ℝ) + (1 - 2 : ℕ) ≥ x",
    "(1/2 : ℝ) > 0 ∧ (-3/2 : ℤ) = -2 → x > 0",
    "-x^2 + 2^3^2 / 512 ≥ - -y * -z",
    "max x 1 ^ 2 ≥ min (1/2) y + |1 - 2| * 0.5",
    "¬ x > 0 ∧ y > 0 ∨ z = 0 → x ≠ y ↔ z ≥ 1",
    "x / 0 + 0^0 + x^0 > y",
]


def disagreements(folder, cases):
    """Each case is a statement, its variables, its reading, and points."""
    lines, expected = [PRELUDE], []
    for k, (statement, names, claim, points) in enumerate(cases):
        lines.append(f"def p{k} ({' '.join(names)} : ℝ) : Bool := decide ({statement})")
        calls = (" ".join(f"({point[name]})" for name in names) for point in points)
        lines.append(f"#eval ({k}, [{', '.join(f'p{k} {call}' for call in calls)}])")
        expected.append([holds(claim, point) for point in points])
    (folder / "reading.lean").write_text("\n".join(lines), "utf-8")
    output = subprocess.run(
        ["lean", "-DmaxErrors=0", "reading.lean"], cwd=folder, capture_output=True, text=True
    ).stdout
    found = {
        int(k): [word == "true" for word in re.findall(r"\w+", words)]
        for k, words in re.findall(r"(?m)^\((\d+),\s+\[([^\]]*)\]\)", output)
    }
    return [(case[0], found.get(k)) for k, case in enumerate(cases) if found.get(k) != expected[k]]


def random_cases(count):
    generator, syntax = random.Random(0), SYNTAXES["Lean"]
    trees = (random_claim(generator, depth=2, divides=True) for _ in range(count))
    return [
        (
            statement,
            "xyz",
            read_problem(syntax.whole.format(statement)).claim,
            [random_point(generator) for _ in range(10)],
        )
        for statement in [*QUIRKS, *map(syntax.written, trees)]
    ]


def test_lean_agrees_with_the_reading_at_rational_points(tmp_path):
    assert disagreements(tmp_path, random_cases(8)) == []
