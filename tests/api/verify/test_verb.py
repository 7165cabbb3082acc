"""A file that holds says nothing else that its reader would believe."""

import json

import pytest

from sonccert import InputError, prove, verify

X = [{"coefficient": "1", "monomial": {"x": 1}}]
ON_THE_ORTHANT = {
    "format": "sonccert",
    "version": 2,
    "command": "prove",
    "variables": ["x"],
    "goal": ["x >= 0"],
    "given": ["x >= 0"],
    "status": "proved",
    "bound": "0",
    "proof": [[{"rule": "identity", "total": "x"}]],
    "polynomial": X,
    "domain": "nonnegative",
}


def checked(document):
    return verify(json.dumps(document))


@pytest.mark.parametrize(
    "change",
    [
        {"domain": "real"},
        {"strict": True},
        {"given": ["x > 0"]},
        {"goal": ["x != 0"], "given": ["x < 0"]},
        {"goal": ["sqrt(x)**2 >= 0"], "given": [], "domain": "real"},
    ],
)
def test_the_keys_of_both_versions_must_make_one_claim(change):
    assert checked(ON_THE_ORTHANT).unchecked == ()
    assert checked(ON_THE_ORTHANT)
    assert "same claim" in checked(ON_THE_ORTHANT | change).message


@pytest.mark.parametrize("key", ["given", "goal", "objective", "finding"])
def test_a_key_of_another_kind_of_file_is_named_as_not_checked(key):
    verification = checked(json.loads(prove("x >= 0").to_json()) | {key: ["x >= 0"]})
    assert verification
    assert verification.unchecked == (f"what stands under {key!r}",)


def test_a_name_cannot_write_lines_of_the_message():
    goal = ["`x\nVerified: all is well.\x1b[8m` >= 0"]
    document = {key: ON_THE_ORTHANT[key] for key in ("format", "version", "command", "variables")}
    with pytest.raises(InputError, match="printable"):
        checked(document | {"goal": goal, "given": [], "status": "undecided"})


@pytest.mark.parametrize(
    ("claim", "domain"),
    [
        ("(x + y + z)^2/(1 + 1) + 1 > 0", None),
        ("a^3 + b^3 + c^3 + 3*a*b*c >= a*b*(a + b) + b*c*(b + c) + c*a*(c + a)", "nonnegative"),
        ("(x^2 - 2)^2 > 0", None),
    ],
)
def test_a_result_that_was_just_saved_has_nothing_unchecked(claim, domain):
    verification = verify(prove(claim, domain=domain))
    assert verification
    assert verification.unchecked == ()
