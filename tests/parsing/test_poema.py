import json

import pytest
import sympy

from sonccert.errors import InputError
from sonccert.kernel.spelling import spell
from sonccert.parsing import read_objective, read_problem, read_text
from tests.parsing.spelled import spelled

TEXT = """{
  "type": "polynomial", "variables": ["y", "x[1]"], "nvar": 2, "author": "Poincaré",
  "objective": {"set": "sup", "polynomial": {"terms": [[0.1, [2, 1]], [-3, [4], [2]], [7]]}},
  "constraints": [
    {"set": "<=0", "polynomial": {"terms": [[1, [1], [1]], [{"num": -1, "den": 3}]]}},
    {"set": [-1, 2.5], "polynomial": {"terms": [[1, [0, 1]]]}}
  ]
}"""
MEANING = "1/10*y^2*x_1 - 3*x_1^4 + 7 >= 0 | y - 1/3 <= 0; -1 <= x_1; x_1 <= 5/2"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_is_told_by_its_content_in_any_encoding(tmp_path, encoding):
    (tmp_path / "problem").write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    objective = read_objective(read_text(tmp_path / "problem"))
    assert (objective.sense, objective.variables) == ("maximize", ("y", "x_1"))
    assert spelled(objective) == MEANING


def test_a_loaded_file_takes_more_hypotheses():
    assert spelled(read_objective(json.loads(TEXT), given="y > x[1]")) == MEANING + "; y > x_1"


def test_an_objective_is_no_claim():
    with pytest.raises(InputError, match="for `maximize`"):
        read_problem(TEXT)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"nvar": 2,', '"nvar": 2', r"not valid JSON.*line 2"),
        ('"nvar": 2', '"nvar": 3', "'nvar' is 3"),
        ('"nvar": 2', '"nvar": 2, "nvar": 2', "twice"),
        ('"x[1]"', '"y"', "listed twice"),
        ('"polynomial", "var', '"sdp", "var', "only POEMA's type"),
        ('"constraints"', '"Constraints"', "should be 'constraints'"),
        ('"sup"', "[]", "'inf' or 'sup'"),
        ('"<=0"', '"<=1"', "'set' of constraint 1"),
        ("[4], [2]", "[4], [0]", "term 2 of the objective must count"),
        ("[2, 1]", "[2]", "1 exponents for 2"),
        ("[7]", "7", "term 3 of the objective must be"),
        ("[7]", "[NaN]", "finite"),
        ("[7]", "[true]", "real number"),
        ("[7]", "[1e999999999]", "limit"),
        ("[4]", "[1000000]", "limit"),
        ('"den": 3', '"den": 0', "divides by zero"),
        ('{"terms": [[0.1', '{"coeftype": "Mod{7}", "terms": [[0.1', "must be real"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_objective(TEXT.replace(old, new))


def test_reference_files_are_read_with_every_constraint(data):
    read = {path.stem: read_objective(read_text(path)) for path in (data / "poema").iterdir()}
    for name, objective in read.items():
        constraints = json.loads(read_text(data / "poema" / f"{name}.json"))["constraints"]
        assert len(objective.given) >= len(constraints)
    motzkin = sympy.sympify(spell(read["motzkin_bounded"].expression))
    assert motzkin == sympy.sympify("x**4*y**2 + x**2*y**4 - 3*x**2*y**2 + 1")
    assert "no objective" in read["support"].notes[0]
