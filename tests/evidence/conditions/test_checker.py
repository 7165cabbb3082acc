import builtins
import json
import keyword
import os
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
import sympy

from sonccert import InputError, conditions, verify
from sonccert.evidence.conditions.checker import check_conditions
from sonccert.evidence.conditions.evidence import Circuit, Conditions, Face, Family, Part, Term
from sonccert.formats.conditions import boolean_text
from sonccert.kernel.expressions import variable
from sonccert.kernel.faults import Fault
from sonccert.kernel.relations import Relation
from sonccert.kernel.spelling import read_expression, read_relation

SAVED = Path(__file__).parent / "saved"
HALVES = (Fraction(1, 2),) * 2


def evidence(*coefficients, given="", covers=(), faces=(), polynomial=None):
    """For c0 + c1·x + c2·x² + …, in which a term is left out by an empty coefficient."""
    terms = tuple(Term((k,), read_expression(c)) for k, c in enumerate(coefficients) if c)
    text = polynomial or " + ".join(f"({c})*x**{k}" for k, c in enumerate(coefficients) if c)
    hypotheses = tuple(map(read_relation, filter(None, given.split(";"))))
    family = Family(("x",), ("a", "b"), read_expression(text), hypotheses)
    return Conditions(family, terms, covers=tuple(covers), faces=tuple(faces))


def whole(inner, *outer, **changes):
    return Part.whole(Circuit(inner, outer))._replace(**changes)


@pytest.mark.parametrize(
    ("name", "verdict"),
    [
        ("circuit", "if and only if d**4 <= 64*a*b*c**2."),
        ("vanishing", "if and only if And(Eq(a, 0), b >= 0, d >= 0, c**2 <= 4*b*d)."),
        ("lemmas", "if and only if 27*"),
        ("covers", "Not checked: what stands under 'tally'"),
    ],
)
def test_saved_results_keep_verifying(name, verdict):
    verification = verify((SAVED / f"{name}.json").read_text())
    assert verification and verdict in verification.message


def test_verifying_needs_neither_numpy_nor_one_order_of_hashes():
    program = (
        "import sys, sonccert; assert all(sonccert.verify(open(p).read()) for p in sys.argv[1:]);"
        "sys.exit('numpy' in sys.modules)"
    )
    command = [sys.executable, "-c", program, *SAVED.glob("*.json")]
    assert subprocess.run(command, env=os.environ | {"PYTHONHASHSEED": "1"}).returncode == 0


QUARTIC = "1", "a", "b", "", "1"
FORGERIES = {
    "do not add up": evidence("1", "a", "1", polynomial="x**2 + a*x - 1"),
    "more than the whole": evidence(*QUARTIC, covers=[(whole(1, 0, 3), whole(2, 0, 3))]),
    "takes more than": evidence(
        *QUARTIC, covers=[(whole(1, 0, 3, proportional=True), whole(2, 0, 3))]
    ),
    "a cover takes": evidence(*QUARTIC, covers=[(whole(1, 0, 3, proportional=True),) * 2]),
    "in some circuits only": evidence(
        *QUARTIC,
        covers=[
            tuple(whole(1, 0, 3, shares=HALVES, weight=HALVES[0], proportional=p) for p in (0, 1))
        ],
    ),
    "more than its shares give": evidence(*QUARTIC, covers=[(whole(1, 0, 3, shares=HALVES),)]),
    "a positive share": evidence(*QUARTIC, covers=[(whole(1, 0, 3, shares=(1, -1)),)]),
    "both inner and outer": evidence(
        *QUARTIC,
        covers=[tuple(whole(*k, shares=HALVES, weight=HALVES[0]) for k in [(1, 0, 2), (2, 0, 3)])],
    ),
    "takes both signs": evidence(*QUARTIC, covers=[(whole(2, 1, 3),)]),
    "inside the simplex": evidence(*QUARTIC, covers=[(whole(3, 0, 2),)]),
    "does not lie inside": evidence(*QUARTIC, faces=[Face((0,), 1)]),
    "does not lie on its face": evidence(*QUARTIC, faces=[Face((1,), 2)]),
    # On x >= 1, or on x = 0, a vertex would demand nothing.
    "a hypothesis or": evidence("a", "1", given="x >= 1", faces=[Face((-1,), 0)]),
    "has a variable in it": evidence("1", "a", given="x == 0", faces=[Face((1,), 1)]),
    "not a monomial times": evidence("x**2", "a"),
    "may be 0": evidence("a*b/b", polynomial="a"),
    "a coefficient is 0": evidence("1", "0*a"),
}


@pytest.mark.parametrize("cause", FORGERIES)
def test_forged_evidence_is_a_fault(cause):
    with pytest.raises(Fault, match=cause):
        check_conditions(FORGERIES[cause])


def test_a_cover_is_not_necessary_without_its_faces():
    cover, vertices = (whole(1, 0, 2),), [Face((1,), 2), Face((-1,), 0)]
    for faces, is_necessary in [(vertices, False), ([Face((0,), 1)], True)]:
        formulas = check_conditions(evidence("a", "b", "1", covers=[cover], faces=faces))
        assert formulas.is_necessary is is_necessary


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("circuit", '"condition": "d**4 <= 64', '"condition": "d**4 <= 65'),
        ("circuit", '"necessary": "d**4 <= 64', '"necessary": "d**4 <= 63'),
        ("circuit", '"a > 0", ', ""),
        ("circuit", '"1/4"', '"1/3"'),
        ("circuit", '"proved"', '"disproved"'),
        ("covers", '"is_necessary": false', '"is_necessary": true'),
        ("covers", ', "proportional": true', ""),
        ("vanishing", '"given": []', '"given": ["x >= 0"]'),
        ("lemmas", '"a > b", ', ""),
    ],
)
def test_a_changed_file_does_not_hold(name, old, new):
    text = (SAVED / f"{name}.json").read_text()
    assert old in text and not verify(text.replace(old, new))


@pytest.mark.parametrize("name", ["covers", "circuit", "lemmas"])
def test_a_broken_file_is_refused_without_a_crash(name):
    def damaged(value):
        yield from (None, -1, 10**30, "x", [], {})
        places = (
            value if isinstance(value, dict) else range(isinstance(value, list) and bool(value))
        )
        for place in places:
            for other in damaged(value[place]):
                yield (copy := value.copy(), copy.__setitem__(place, other))[0]

    document = json.loads((SAVED / f"{name}.json").read_text())
    for other in list(damaged(document))[::3]:
        try:
            holds = verify(json.dumps(other))
        except InputError:
            continue
        assert not holds or other["condition"] == document["condition"]


@pytest.mark.parametrize("undefined", ["1/(a - a)**(-1)", "(1/(b - b))**0", "(a*b - b*a)**(-2)*0"])
def test_nothing_is_verified_or_found_for_an_f_that_is_defined_nowhere(undefined):
    forged = evidence("0 - 1 + (a - a)", covers=[()], polynomial=f"-1 + {undefined}")
    with pytest.raises(Fault, match="a denominator is 0"):
        check_conditions(forged)
    with pytest.raises(InputError, match=r"division by zero|is 0 whatever"):
        conditions(f"a*b*x**2 + {undefined}", "a, b")


@pytest.mark.parametrize("given", ["a = 0", "a^2 + b^2 <= 0", "a > b, b > a"])
def test_hypotheses_that_leave_no_parameters_are_called_so(given):
    found = conditions("b*x^2 - 1/a", "a, b", given=given)
    assert "speaks of no parameters" in " ".join(found.to_text().split())
    assert "there are no parameters" in verify(found).message
    assert "f >= 0" not in verify(found).message


def test_a_verified_condition_says_where_f_is_defined():
    message = verify(conditions("x^2/a", "a")).message
    assert "Defined if: a != 0" in message and "wherever everything is defined" in message


def test_sympy_reads_a_condition_whatever_of_its_own_names_a_parameter_has():
    for name in [*dir(sympy), *dir(builtins), *keyword.kwlist]:
        text = boolean_text([((Relation(variable(name), ">="),),)], [name])
        assert text == f"Symbol({name!r}) >= 0", name
    saved = json.loads(conditions("n_order*x^2", "n_order").to_json())
    assert sympy.sympify(saved["condition"]) == (sympy.Symbol("n_order") >= 0)
    older = verify(json.dumps(saved | dict.fromkeys(["condition", "necessary"], "n_order >= 0")))
    assert older and "Symbol('n_order') >= 0" in older.message and "misreads" in older.message
