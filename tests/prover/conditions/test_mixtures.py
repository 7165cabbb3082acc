"""Conditions that need squares beside circuits."""

import json

import pytest

from sonccert import conditions, verify

SCHUR = "a^3 + b^3 + c^3 + k*a*b*c >= a*b*(a + b) + b*c*(b + c) + c*a*(c + a)"


def test_one_parameter_gets_the_whole_interval():
    # With t = x^2 + y^2 + z^2 this is (1 - k)*t + k*(x + y + z)^2.
    found = conditions("x^2 + y^2 + z^2 + 2*k*(x*y + y*z + z*x)", "k")
    assert found.holds(k=[-0.501, -0.5, 0.9, 1, 1.001]).tolist() == [0, 1, 1, 1, 0]
    assert "-1/2 <= k <= 1" in found.to_text(brief=True) and verify(found)


def test_schurs_inequality_is_where_its_family_begins():
    found = conditions(SCHUR, "k", domain="positive", samples={"k": [2.999, 3, 100, 0]})
    assert found.covers[-1] == "k - 3 >= 0"
    assert "50.00% of the 4 samples" in found.to_text()


def test_a_square_is_taken_out_and_leaves_the_circuit_whole():
    f = "a*x^4 + b*y^4 + c - d*x*y + (x + y - 1)^2"
    found = conditions(f, "a, b, c, d", given="a, b, c > 0")
    assert "d**4 <= 64*a*b*c**2" in found.covers
    assert found.holds(a=1, b=4, c=1, d=[-4, 4]).all()
    assert "s1 = (x + y - 1)^2 >= 0" in found.to_text()


@pytest.fixture(scope="module")
def weighted():
    return conditions("a*(x + y - z)^2 + (b - a)*(x - y + 1)^2", "a, b")


def test_squares_with_parameters_as_weights(weighted, tmp_path):
    assert weighted.is_necessary and verify(weighted)
    assert weighted.holds(a=[0, 1, 2, -1], b=1).tolist() == [1, 1, 0, 0]
    assert json.loads(weighted.to_json())["version"] == 3
    weighted.save_figure(tmp_path / "chart.tex")
    assert "left open" not in (tmp_path / "chart.tex").read_text()


def _negate_piece(mixture):
    mixture["pieces"][0]["polynomial"] = f"-({mixture['pieces'][0]['polynomial']})"


@pytest.mark.parametrize(
    "change",
    [
        _negate_piece,
        lambda mixture: mixture["pieces"].reverse(),
        lambda mixture: mixture["pieces"][0].update(name="a"),
        lambda mixture: mixture["pieces"][0].update(name="s2"),
        lambda mixture: mixture["pieces"][0].update(proof=mixture["pieces"][1]["proof"]),
        lambda mixture: mixture["pieces"][0].update(polynomial="a**2"),
        lambda mixture: mixture.update(polynomial=mixture["polynomial"] + " + 0/a"),
    ],
)
def test_a_forged_mixture_does_not_hold(weighted, change):
    document = json.loads(weighted.to_json())
    change(document["mixtures"][0])
    assert not verify(json.dumps(document))


def test_a_mixture_of_another_polynomial_does_not_hold(weighted):
    document = json.loads(weighted.to_json())
    document["polynomial"] += " - 1"
    constant = next(term for term in document["terms"] if not any(term["exponent"]))
    constant["coefficient"] += " - 1"
    document["faces"] = []
    assert "does not add up to f" in verify(json.dumps(document)).message


def test_a_fixed_part_borrows_from_the_terms_with_parameters():
    found = conditions("x^4 - 2*x^3*y + y^4 + (x - y + 1)^2 + a*x^2*y^2 + b*x^4", "a, b")
    assert found.holds(a=1, b=1) and not found.holds(a=0, b=0) and verify(found)
    assert all(int(n) < 1000 for n in found.covers[-1].split() if n.isdigit())
