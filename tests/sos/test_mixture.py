"""SOS + SONC. Each polynomial is built as a circuit plus a square, and lies in neither cone."""

import json

import pytest
import sympy

from sonccert import classify, verify
from tests.evidence.documents import MOTZKIN, SAVED


@pytest.mark.parametrize(
    ("text", "domain"),
    [
        (f"4*({MOTZKIN}) + (x*y + x + y)^2", None),
        (f"{MOTZKIN} + (x^2*y + x*y^2 + 1 - 3*x*y)^2/3", None),
        ("16*x^4*y^2 + 4*x^2*y^4 + 1 - 12*x^2*y^2 + (z + w - 1)^2", None),
        ("x^2*y^2 + x^2*z^2 + y^2*z^2 + 1 - 4*x*y*z + (x*y + y*z + x*z - 3)^2/5", None),
        ("x^2*y + x*y^2 + 1 - 3*x*y + (z + w - 1)^2", "nonnegative"),
    ],
)
def test_circuits_and_squares_are_found_that_add_up_to_it(text, domain):
    result = classify(text, domain=domain, time_limit=None)
    assert (result.is_sonc, result.is_sos, result.is_sos_plus_sonc) == (False, False, True)
    assert result.status == "proved" and "SOS + SONC" in verify(result).message
    f = sympy.sympify(text.replace("^", "**"))
    f = f.subs({x: x**2 for x in f.free_symbols}) if domain else f
    assert sympy.expand(sum(part.to_sympy() for part in result.circuits + result.squares) - f) == 0
    assert sympy.expand(result.to_sympy() - f) == 0


def test_robinsons_form_is_not_found_in_the_sum():
    """It is extremal, and in neither cone."""
    mixed = "x^4*y^2 + x^2*y^4 + x^4*z^2 + x^2*z^4 + y^4*z^2 + y^2*z^4"
    result = classify(f"x^6 + y^6 + z^6 - ({mixed}) + 3*x^2*y^2*z^2")
    assert result.is_sos_plus_sonc is None and "SOS + SONC: not found" in result.to_text()


def test_either_cone_lies_in_the_sum_and_no_negative_polynomial_does():
    assert classify(MOTZKIN).is_sos_plus_sonc is True
    assert classify("x^2 - 3*x + 1").is_sos_plus_sonc is False


def test_no_forged_mixture_holds():
    document = json.loads((SAVED / "v3" / "sos_plus_sonc.json").read_text("utf-8"))
    mixture = document["sos_plus_sonc"]
    whole = [document["polynomial"]]
    for forged in [
        mixture | {"squares": mixture["squares"][1:]},
        mixture | {"circuits": []},
        mixture | {"circuits": mixture["circuits"] * 2},
        {"circuits": whole, "squares": []},
    ]:
        assert not verify(json.dumps(document | {"sos_plus_sonc": forged}))
    for key in ("is_sos", "is_sonc"):
        assert not verify(json.dumps(document | {key: True}))
    assert not verify(json.dumps(document | {"version": 2}))
