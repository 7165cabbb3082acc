"""Saved minima: frozen samples keep opening, and no forgery of one passes."""

import json

import pytest

from sonccert import InputError, verify
from sonccert.formats.minima import optimum_json, read_optimum
from tests.evidence.documents import SAVED

HEAD = {"format": "sonccert", "version": 2, "tolerance": "1/1000000"}
NONE = dict.fromkeys(["bound", "lowest", "gap", "curve", "proof"])


def sample(command, objective, given, status, finding, **evidence):
    problem = {"command": command, "variables": ["x", "y"], "objective": objective, "given": given}
    return HEAD | problem | {"status": status, "finding": finding} | NONE | evidence


def identity(total):
    return {"rule": "identity", "multiplier": "1", "total": total}


def at(x, y, value, exact=True):
    return {"point": {"x": x, "y": y}, "value": value, "exact": exact}


def curve(objective, given, x, y="0"):
    return sample("minimize", objective, given, "disproved", "unbounded", curve={"x": x, "y": y})


LEAST = sample(
    *("minimize", "x**2 + y**2 + 3", ["x >= 2"], "proved", "optimal"),
    bound="7",
    lowest=at("2", "0", "7"),
    gap="0",
    proof=[[identity("(x - 2)**2 + 4*(x - 2) + y**2")]],
)
GREATEST = sample(
    *("maximize", "x", ["x**2 + y**2 == 2"], "proved", "bounded"),
    bound="3/2",
    lowest=at("2**(1/2)", "0", "14142135623/10000000000"),
    gap="857864377/10000000000",
    proof=[[identity("1/2*(x - 1)**2 + 1/2*y**2 - 1/2*(x**2 + y**2 - 2)")]],
)
EMPTY = sample(
    *("bound", "y", ["x >= 1", "x <= 0"], "disproved", "infeasible"),
    proof=[[{"rule": "contradiction", "suppose": False}, identity("(x - 1) - x + 1")]],
)
FALLING = curve("x*y - sqrt(x + 1)", ["x + y == 1", "max(x, y) > 3"], "t", "1 - t")


@pytest.mark.parametrize("saved", [LEAST, GREATEST, EMPTY, FALLING])
def test_a_frozen_sample_holds_and_is_written_as_it_was(saved):
    assert verify(json.dumps(saved))
    assert json.loads(optimum_json(read_optimum(saved))) == saved


FORGERIES = {
    "a higher bound": LEAST | {"bound": "8"},
    "no proof": LEAST | {"proof": None},
    "a lost constraint": LEAST | {"given": []},
    "the other sense": LEAST | {"command": "maximize"},
    "an infeasible point": LEAST | {"lowest": at("0", "2", "7")},
    "a value too low": LEAST | {"lowest": at("3", "0", "7")},
    "a value too high": LEAST | {"lowest": at("2", "0", "8"), "gap": "1", "finding": "bounded"},
    "a rough point's value": LEAST | {"lowest": at("3", "0", "7", exact=False)},
    "optimal by a rough point": LEAST | {"lowest": at("0", "2", "7", exact=False)},
    "an unlisted variable": LEAST | {"objective": "x**2 + y**2 + 3 + 0*z"},
    "a gap too small": GREATEST | {"gap": "0"},
    "an open gap called closed": GREATEST | {"finding": "optimal"},
    "a maximum's value rounded up": GREATEST
    | {"lowest": at("1", "1", "3/2"), "gap": "0", "finding": "optimal"},
    "a bound called a contradiction": EMPTY
    | {"objective": "y**2", "given": [], "proof": [[identity("y**2")]]},
    "a supposition called a contradiction": EMPTY
    | {"objective": "x", "given": ["x >= 1"]}
    | {"proof": [[{"rule": "contradiction", "suppose": True}, identity("(x - 1) - x + 1")]]},
    "no evidence": EMPTY | {"proof": None},
    "a curve off the equation": FALLING | {"curve": {"x": "t", "y": "-t"}},
    "a curve in other variables": FALLING | {"curve": {"x": "x", "y": "1 - x"}},
    "a curve that rises": FALLING | {"command": "maximize"},
    "a finite limit": curve("1/x - 5", [], "t"),
    "a strict constraint with equality": curve("-x", ["y > 0"], "t"),
    "an undefined objective": curve("-x + 0/y", [], "t"),
    "an undefined coordinate": curve("-x", [], "t", "1/(t - t)"),
    "a root of a negative number": curve("x + sqrt(x)", [], "-t"),
    "roots that cancel": curve("sqrt(x**2 + 1) - sqrt(x**2 + 2)", [], "t"),
    "roots that cancel in a constraint": curve("-x", ["sqrt(x) == sqrt(x + 1)"], "t"),
    "an even power of a negative root": curve("(1 - sqrt(x))**2", [], "t"),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_does_not_hold(name):
    assert not verify(json.dumps(FORGERIES[name]))


@pytest.mark.parametrize(
    "change",
    [{"curve": {"x": "t"}}, {"proof": []}, {"lowest": {"point": {}}}, {"bound": 7}, {"version": 4}],
)
def test_a_malformed_file_is_refused(change):
    with pytest.raises(InputError, match="not a saved result"):
        verify(json.dumps(LEAST | change))


def test_an_enormous_curve_is_refused():
    with pytest.raises(InputError, match="limit"):
        verify(json.dumps(curve("-((x + 1)**99999)**99999", [], "(t + 3)**99999")))


def frozen(name):
    return json.loads((SAVED / "v3" / f"minimum_{name}.json").read_text("utf-8"))


@pytest.mark.parametrize(
    "change",
    [
        {"equations": ["x**5 - x - 1 - 1/10**30"]},
        {"centre": {"x": "11673/10000"}},
        {"radius": "10"},
        {"unknowns": [], "equations": []},
    ],
)
def test_an_isolated_minimiser_is_tested_again(change):
    saved = frozen("isolated")
    saved["lowest"]["isolated_point"] |= change
    assert not verify(json.dumps(saved))


def test_a_point_or_a_curve_must_meet_one_of_the_cases():
    cases = frozen("cases")
    assert not verify(json.dumps(cases | {"lowest": at("1", "0", "1")}))
    falling = curve("y", ["Or(y >= 0, x > 1)"], "2", "-t") | {"version": 3}
    assert verify(json.dumps(falling))
    assert not verify(json.dumps(falling | {"curve": {"x": "1", "y": "-t"}}))


def test_a_curve_with_roots_meets_an_equation_only_if_they_cancel():
    assert verify(json.dumps(curve("-x", ["x**2 - y**2 == 1"], "(t**2 + 1)**(1/2)", "t")))
    assert not verify(json.dumps(curve("-x", ["x**2 - y**2 == 2"], "(t**2 + 1)**(1/2)", "t")))
    assert not verify(json.dumps(curve("y", ["x**2 + y**2 == 1"], "(1 - t**2)**(1/2)", "-t")))


def test_different_names_are_printed_differently():
    saved = sample("minimize", "`a**b`**2", ["`a^b` >= 1"], "undecided", "unknown")
    message = verify(json.dumps(saved | {"variables": ["a**b", "a^b"]})).message
    assert "f = `a**b`^2" in message and "Given: `a^b` >= 1" in message
