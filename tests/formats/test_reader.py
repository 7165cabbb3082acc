"""Whatever the text, the answer is a verdict or an InputError; past a limit, before the work."""

import json

import pytest
from flint import fmpz
from hypothesis import given, settings
from hypothesis import strategies as st

import sonccert
from sonccert import InputError
from sonccert.formats import fields
from tests.evidence.documents import KINDS, changed, places, result, saved, square, term, verify

DOCUMENTS = [saved(kind) for kind in KINDS]
ONE = term(1)
NAMES = [f"x{i}" for i in range(2_000)]
PRIMES = [p for p in range(2, 40_000) if fmpz(p).is_prime()]

numbers = st.lists(st.sampled_from([*"0128/*+-() ", "**(", "1/2)", "2**(1/3)"]), max_size=8).map(
    "".join
)
leaves = (
    st.sampled_from([None, True, False, 0.5, float("nan"), 10**12, -(10**40), "bound", "\ud800"])
    | st.integers(-3, 6)
    | numbers
)
values = st.recursive(
    leaves,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from("xyz"), inner),
    max_leaves=4,
)


def answers(text):
    """Any other exception fails the test."""
    try:
        return isinstance(sonccert.verify(text).holds, bool)
    except InputError as error:
        return bool(str(error))


@settings(max_examples=600)
@given(st.sampled_from(DOCUMENTS), st.data())
def test_any_value_in_any_place(document, data):
    parts = list(places(document))
    path, _ = data.draw(st.sampled_from(parts))
    value = data.draw(values | st.sampled_from([value for _, value in parts]))
    assert answers(json.dumps(changed(document, path, value)))


@pytest.mark.parametrize("kind", KINDS)
def test_any_key_missing_or_empty(kind):
    document = saved(kind)
    for path, _ in places(document):
        if len(path) <= 3 and not any(isinstance(key, int) and key for key in path):
            assert all(answers(json.dumps(changed(document, path, v))) for v in (None, [], {}))


@settings(max_examples=100)
@given(st.sampled_from(DOCUMENTS), st.integers(0, 1500), st.integers(0, 9), st.text(max_size=3))
def test_any_damage_to_the_text(document, start, length, insertion):
    text = json.dumps(document)
    assert answers(text[:start] + insertion + text[start + length :])


@settings(max_examples=200)
@given(numbers)
def test_any_text_as_a_number(number):
    assert answers(json.dumps(result(ONE, squares=[square(number, term(number))])))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "broken at line 1"),
        ("[]", "must be an object"),
        ("[" * 100_000, "nested too deeply"),
        ('{"status": "proved", "status": "disproved"}', "same key twice"),
        ('{"version": ' + "9" * 5_000 + "}", "too many digits"),
    ],
    ids=range(5),
)
def test_text_that_is_no_result(text, cause):
    with pytest.raises(InputError, match=cause):
        sonccert.verify(text)


@pytest.mark.parametrize(
    ("limit", "unit"), [("MAX_PROOF_CHARACTERS", "char"), ("_MAX_VALUES", "val")]
)
def test_a_long_file_is_refused_before_it_is_parsed(monkeypatch, limit, unit):
    monkeypatch.setattr(fields, limit, 100)
    with pytest.raises(InputError, match=f"at most 100 {unit}"):
        sonccert.verify("[" + "[]," * 60)


def squares(*squares, **keys):
    return result(ONE, squares=list(squares), **keys)


def line(degree, **evidence):
    """1 + x^degree - x, said not to be a sum of squares."""
    evidence = {"kind": "obstruction", "direction": [0], "monomial": {"x": 1}} | evidence
    terms = ONE, term(1, x=degree), term(-1, x=1)
    return result(
        *terms, variables="x", status="undecided", not_sos={"inequalities": []} | evidence
    )


def long_moments():
    moments = [
        {"monomial": {"x": p}, "value": str(10**4000 * (1 + (p == 1) * 2))} for p in range(799)
    ]
    basis = [{"x": p} for p in range(400)]
    return line(798, kind="moments", basis=basis, values=moments, value=str(-(10**4000)))


def repeated_point():
    document = saved("separation")
    document["not_sonc"]["points"] *= 2
    return document


REFUSALS = {
    "newer sonccert": lambda: result(version=4),
    "different, printable": lambda: result(variables="xx"),
    "more than 2,000": lambda: result(variables=[*NAMES, "y"]),
    "not among the variables": lambda: result(term(1, z=1)),
    "must be an integer": lambda: result(term(1, x=True)),
    "larger than": lambda: result(term(1, x=10**13)),
    "100,000 digits": lambda: result(term("1" * 100_001)),
    "has the denominator 0": lambda: result(term("1/00")),
    "power of zero": lambda: squares(square("0**(-1/2)", ONE)),
    "or the denominator 0": lambda: squares(square("2**(1/2)/0", ONE)),
    "power with too many digits": lambda: squares(square("3**(199999)", ONE)),
    "is too long": lambda: squares(square("1+" * 40_000 + "1", ONE)),
    "monomial twice": repeated_point,
    "evaluating": lambda: result(
        term(-1, x=10**8), status="disproved", counterexample={"x": "3/2", "y": "0"}
    ),
    "too many terms": lambda: squares(square(1, *(term(1, x=i**3) for i in range(4_000)))),
    "expanding the squares is": lambda: squares(square(1, *(term(f"{p}**(1/2)") for p in PRIMES))),
    "expanding the squares": lambda: squares(square(1, *[term("7" * 9_000)] * 600)),
    "too many lattice points": lambda: line(10**12),
    "lattice points to list": lambda: line(
        390_000, inequalities=[{"normal": [1], "bound": 10**4000}] * 90
    ),
    "more than 400 rows": lambda: line(2, kind="moments", basis=[{}] * 401, values=[], value="-1"),
    "the moment matrix is past": long_moments,
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_a_refusal_names_its_cause(cause):
    with pytest.raises(InputError, match=cause):
        verify(REFUSALS[cause]())


def test_numbers_longer_than_python_converts_are_read():
    weight = f"{'1' * 20_000}/{'7' * 19_999}"
    assert verify(result(term(weight, x=2), squares=[square(weight, term(1, x=1))]))


def test_zero_and_one_may_be_raised_to_any_degree():
    terms = term(1, x=10**12 - 1), term(1, y=10**12)
    assert verify(result(*terms, status="disproved", counterexample={"x": "-1", "y": "0"}))
