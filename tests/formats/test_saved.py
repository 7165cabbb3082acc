"""Every kind of result verifies, and none survives a change that makes it wrong."""

import json
import subprocess
import sys
from fractions import Fraction

import pytest

import sonccert
from sonccert.formats.polynomials.reader import read_certificate
from sonccert.formats.polynomials.writer import write_json
from tests.evidence.documents import (
    KINDS,
    SAVED,
    changed,
    holds,
    places,
    produce,
    saved,
    verify,
)
from tests.evidence.oracle import REFUTATIONS, refutations_are_valid

NUMBERS = {"coefficient", "weight", "value", "counterexample_value"}
LISTS_OF_NUMBERS = {"weights", "barycentric", "point", "counterexample"}
TINY = Fraction(1, 10**40)


@pytest.fixture(scope="module", params=KINDS)
def document(request):
    document = json.loads(produce(request.param))
    assert document[KINDS[request.param][3]]
    return document


@pytest.mark.parametrize("path", sorted(SAVED.glob("*/*.json")), ids=lambda path: path.stem)
def test_files_of_earlier_releases_verify(path):
    """These files are never written again: a release that refuses one is at fault."""
    assert sonccert.verify(path.read_text("utf-8"))


def test_the_saved_files_cover_each_kind():
    assert all(saved(kind)[key] for kind, (*_, key) in KINDS.items())
    assert "**(" in json.dumps(saved("radical")["squares"])
    assert saved("circuits")["squares"] is None
    assert saved("lift")["power"] == 3
    assert all(saved(kind)["not_sos"]["kind"] == kind for kind in ("obstruction", "moments"))


def test_a_result_verifies_and_is_read_back_as_it_was_written(document):
    assert verify(document)
    assert refutations_are_valid(document)
    assert json.loads(write_json(read_certificate(document))) == document


def changes(document):
    """Each number and each exponent, changed a little, one at a time."""
    for path, value in places(document):
        if not path or path[0] in ("version", "power"):
            continue
        if isinstance(value, str) and (path[-1] in NUMBERS or LISTS_OF_NUMBERS & {*path}):
            if "*" in value:
                yield path, f"{value} + {TINY}"
                yield path, value.replace("**(", "**(1", 1)
            else:
                yield path, str(Fraction(value) + TINY)
                yield path, str(Fraction(value) * 2 or -1)
        elif type(value) is int and path[-1] not in document["variables"]:
            yield from ((path, value + step) for step in (1, -1))
        elif isinstance(value, dict) and (path[-1] == "monomial" or "basis" in path):
            for name in document["variables"]:
                yield from (((*path, name), value.get(name, 0) + step) for step in (1, -2))


def test_no_number_or_exponent_can_be_changed_but_to_another_valid_refutation(document):
    edits = list(changes(document))
    assert len(edits) > 10
    for path, value in edits:
        if holds(forged := changed(document, path, value)):
            in_proof = path[0] == "polynomial" and document["status"] == "proved"
            assert path[0] in {*REFUTATIONS, "polynomial"} and not in_proof, (path, value)
            assert refutations_are_valid(forged), (path, value)


def test_no_claim_can_be_changed(document):
    bound = Fraction(document["bound"] or 0)
    claims = [("status", status) for status in ("proved", "disproved", "undecided")]
    claims += [("bound", str(bound + step)) for step in (TINY, -TINY, 1)]
    claims += [(key, answer) for key in ("is_sonc", "is_sos") for answer in (True, False)]
    claims += [("power", document["power"] + step) for step in (-1, 1, 2)]
    claims += [("strict", not document["strict"])]
    # These are true, and the evidence shows it: where f is negative it is not positive; and a
    # result with no verdict denies none.
    weaker = []
    if document["command"] != "bound" and document["status"] != "proved":
        weaker = [("strict", True)]
    for key, value in claims:
        if value != document[key]:
            assert holds(document | {key: value}) == ((key, value) in weaker), (key, value)


def test_verify_loads_no_solver(tmp_path):
    graph = tmp_path / "graph.json"
    graph.write_text(sonccert.maximal_graph("0,0 4,2 2,4").to_json())
    cones = tmp_path / "cones.json"
    cones.write_text(sonccert.cones.cone_representation([4, 3, 2]).to_json())
    script = (
        "import pathlib, sys, sonccert\n"
        "assert all(sonccert.verify(pathlib.Path(p).read_text('utf-8')) for p in sys.argv[1:])\n"
        "print(sorted({'numpy', 'scipy', 'mip', 'clarabel', 'cvxpy'} & sys.modules.keys()))"
    )
    # That one kind of evidence, with up to millions of lattice points, is checked in arrays.
    files = [path for path in SAVED.glob("*/*.json") if path.stem != "eroded"]
    command = [sys.executable, "-c", script, graph, cones, *files]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "[]\n"
