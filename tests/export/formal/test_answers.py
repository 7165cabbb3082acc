"""The theorems of results that hold no proof of a plain statement."""

import pytest

from sonccert import classify, find


@pytest.mark.parametrize(
    ("size", "theorem"),
    [
        (2, "Theorem inequality : forall x y : R, x^4 + y^4 + 1 - 2*sqrt 2*x*y >= 0."),
        (3, "Theorem counterexample : ~ (forall x y : R, x^4 + y^4 + 1 - 3*sqrt 2*x*y >= 0)."),
    ],
)
def test_a_circuit_with_radicals_is_proved_or_refuted(size, theorem):
    assert theorem in " ".join(classify(f"x^4 + y^4 + 1 - {size}*sqrt(2)*x*y").to_rocq().split())


def test_a_best_constant_gives_a_theorem_for_each_side():
    text = " ".join(find("x^2 - a*x + 1 >= 0", "a", maximize="a").to_rocq().split())
    assert "forall x : R, x^2 - 2*x + 1 >= 0." in text
    assert "-> a <= 2." in text
