import json
import subprocess
import sys
from collections import namedtuple
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy

import sonccert
from sonccert import batch
from sonccert.batch.jobs import read_jobs
from sonccert.errors import InputError

TRIANGLE = "0,0 4,2 2,4"


def lines(path):
    return sorted(map(json.loads, path.read_text().splitlines()), key=lambda line: line["job"])


def test_every_command_runs_and_a_bad_line_costs_itself_only(tmp_path):
    cases = [
        ("-x^2", "disproved"),
        ({"polynomial": "x", "domain": "nonnegative"}, "proved"),
        ({"command": "bound", "polynomial": "x^2 - 2*x"}, "proved"),
        ({"command": "classify", "polynomial": "x^2 + y^2 - x*y"}, "proved"),
        ({"command": "graph max", "anchors": TRIANGLE}, "found"),
        ({"command": "graph min", "anchors": TRIANGLE, "targets": [[2, 2]]}, "none"),
        ({"command": "cone", "weights": [4, 3, 2], "format": "text"}, "found"),
        ('{"polynomial": [[[2], [0]], [1, -1e-400]]}', "disproved"),
        ("x^2 +", "the text ends"),
        ('{"id": "torn", "polynomial": "x', "not JSON"),
        ('{"polynomial": "x", "polynomial": "1"}', "given twice"),
        ({"polynomial": "x", "domian": "nonnegative"}, "no option 'domian'"),
        ({"polynomial": "x", "lift": "no"}, "true or false"),
        ({"polynomial": "x", "time_limit": "soon"}, "time limit"),
        ({"command": "solve"}, "command must be one of"),
        ({"command": "graph min", "anchors": TRIANGLE}, "needs 'targets'"),
    ]
    jobs, output = tmp_path / "jobs.jsonl", tmp_path / "out.jsonl"
    texts = [job if isinstance(job, str) else json.dumps(job) for job, _ in cases]
    jobs.write_text("# a title\r\n\r\n```json\r\n" + "\r\n".join(texts), "utf-16")
    summary = batch.run(jobs, output, workers=1)
    assert summary.statuses == {"proved": 3, "disproved": 2, "found": 2, "none": 1, "error": 8}
    results = lines(output)
    for (_, expected), line in zip(cases, results, strict=True):
        assert expected == line["status"] or expected in line["error"]
    assert [line["id"] for line in results[8:11]] == [9, "torn", 11]
    assert -1.0001 < Fraction(results[2]["bound"]) <= -1
    assert len(results[4]["graphs"][0]["vertices"]) == 6
    assert "cones" in results[6]["text"]

    forged = results[1] | {"domain": "real"}
    checks = batch.results([results[1], json.dumps(results[4]), results[5], forged], workers=1)
    assert [line["status"] for line in checks] == ["holds", "holds", "holds", "fails"]


def test_jobs_may_be_python_objects():
    x, e = sympy.symbols("x e")
    jobs = [
        x**2 + e**2 >= 2 * x * e,
        x**2 > 0,
        {"id": Fraction(1, 3), "polynomial": (np.array([[2], [1], [0]]), [1, -0.2, 0.01])},
        sympy.sin(x),
    ]
    results = {line["id"]: line["status"] for line in batch.results(jobs, workers=1)}
    assert results == {1: "proved", 2: "disproved", "1/3": "proved", 4: "error"}


def test_defaults_reach_only_the_jobs_that_have_them():
    jobs = ["x", {"polynomial": "x", "domain": "real"}, {"command": "graph max", "anchors": "0 2"}]
    results = batch.results(jobs, workers=1, defaults={"domain": "nonnegative"})
    assert [line["status"] for line in results] == ["proved", "disproved", "found"]
    with pytest.raises(InputError, match="no command has an option 'domian'"):
        next(batch.results(jobs, defaults={"domian": "real"}))


def test_a_job_means_what_the_direct_call_means():
    x, p = sympy.Symbol("x"), sympy.Symbol("p", positive=True)
    real = sympy.Symbol("r", real=True)
    matrix = [[2], [1], [0]]
    polynomials = [
        (matrix, [1, sympy.Float(-2.0000000000000004), 1]),
        (np.array(matrix), np.array([1, -0.2, 0.01], np.float32)),
        namedtuple("Pair", "exponents coefficients")(matrix, (1, Fraction(-2), Decimal(1))),
        {(2,): 10**5000, (0,): 1},
        sonccert.Polynomial(("x y",), {(2,): Fraction(1)}),
        sympy.Symbol("x'") ** 2 + sympy.Symbol("α") ** 2 - 1,
        x**2 - sympy.Float("2.000000000000000000001", 30) * x + 1,
        p**3 + 2 >= 3 * p,
        sympy.Ge(real**2, 0, evaluate=False),
        sympy.Mul(x, 1 / x, evaluate=False),
        sympy.Poly(x**2 * p + 0.5, x),
        sympy.Poly(x**2 + 4, x, modulus=5),
        sympy.IndexedBase("y")[1] ** 2,
    ]
    jobs = [{"polynomial": f} for f in polynomials]
    jobs += [{"polynomial": p**3 + 2 - 3 * p, "domain": "real"}, {"polynomial": "p", "vars": [p]}]
    jobs += [
        {"polynomial": x**3 >= 1, "given": [x >= 1]},
        {"polynomial": "x*p >= 0", "given": ["x >= 0", sympy.Eq(p, 2)]},
        {"polynomial": sympy.sqrt(p) + 1 / p > 0, "given": []},
    ]
    for line in batch.results(jobs, workers=1):
        options = dict(jobs[line.pop("job") - 1])
        try:
            expected = json.loads(sonccert.prove(options.pop("polynomial"), **options).to_json())
        except InputError as error:
            expected = {"status": "error", "error": str(error)}
        assert line == expected | {"id": line["id"], "fingerprint": line["fingerprint"]}


def test_every_verb_answers_in_a_batch_as_it_does_directly_and_its_line_verifies():
    x, y = sympy.symbols("x y")
    a = sympy.Symbol("a", positive=True)
    calls = [
        ("minimize", sonccert.minimize, x**2 + y**2, {"given": [x + y >= 3]}),
        ("maximize", sonccert.maximize, "x", {"given": ["x <= 2"], "tolerance": Fraction(1, 9)}),
        ("bound", sonccert.lower_bound, "x^2 + 3", {"given": ["x >= 2"]}),
        ("conditions", sonccert.conditions, x**2 + 1 - a * x, {"params": [a]}),
        ("prove", sonccert.prove, "x + 1/x >= 2", {"given": "x > 0"}),
    ]
    jobs = [{"command": name, "polynomial": f, **options} for name, _, f, options in calls]
    lines = list(batch.results(jobs, workers=1))
    for line, (_, verb, f, options) in zip(lines, calls, strict=True):
        assert json.loads(verb(f, **options).to_json()).items() <= line.items()
        assert line["status"] == "proved"
    assert {line["status"] for line in batch.results(map(json.dumps, lines), workers=1)} == {
        "holds"
    }


def test_jobs_that_differ_in_meaning_differ_in_fingerprint():
    x, positive = sympy.Symbol("x"), sympy.Symbol("x", positive=True)
    jobs = [x, positive, x > 0, 2.0 * x, 2.0000000000000004 * x, {(1,): 1}, {(1,): 2}]
    assert len({job.request for job in read_jobs(jobs, {})}) == len(jobs)


def test_a_run_of_the_first_release_is_carried_on(tmp_path):
    x = sympy.Symbol("x")
    output = tmp_path / "out.jsonl"
    output.write_text(
        "".join(
            json.dumps({"job": n, "id": n, "fingerprint": mark, "status": "proved"}) + "\n"
            for n, mark in enumerate(
                ["bf33e528d201aaed", "a8b94fdbb1246e1e", "2482c72cb321ecc2"], 1
            )
        )
    )
    jobs = ["x^2", x**2 + 1 > x / 2, (np.array([[2]]), [Fraction(1, 3)])]
    assert batch.run(jobs, output).resumed == 3


def requests(tmp_path, text, **defaults):
    (path := tmp_path / "jobs.json").write_text(text)
    return [(job.id, job.request) for job in read_jobs(path, defaults)]


@pytest.mark.parametrize("indent", [None, 1])
@pytest.mark.parametrize(
    ("command", "jobs"),
    [
        ("prove", [{"id": "a", "command": "cone", "weights": [4, 3]}, "x^2"]),
        ("prove", ["x^2", [[[2]], [1]]]),
        ("prove", []),
        ("cone", [[1, 2], "3 4"]),
        ("graph max", [[[0], [2]], "0 4"]),
    ],
)
def test_a_json_array_holds_the_jobs_that_a_list_does(tmp_path, indent, command, jobs):
    text = "# jobs\n" + json.dumps(jobs, indent=indent)
    expected = [(job.id, job.request) for job in read_jobs(jobs, {"command": command})]
    assert requests(tmp_path, text, command=command) == expected


@pytest.mark.parametrize(
    ("command", "line"),
    [
        ("cone", "[1, 2]"),
        ("cone", '["1/2", "1/3"]'),
        ("graph max", "[[0], [2]]"),
        ("prove", "[x]^2"),
    ],
)
def test_a_line_may_begin_with_a_bracket(tmp_path, command, line):
    assert len(requests(tmp_path, f"{line}\n" * 3, command=command)) == 3


@pytest.mark.parametrize("text", ['[\n"x",\n', '[\n"x"\n"y"]', '["x"]\n\n["y"]', '[\n"x",\nx]'])
def test_a_broken_array_is_refused_with_its_line(tmp_path, text):
    with pytest.raises(InputError, match=r"broken at line [23]"):
        requests(tmp_path, text)


CONES = {"command": "cone"}


def test_only_jobs_without_a_line_are_run(tmp_path):
    output = tmp_path / "out.jsonl"
    batch.run(["1 1", "1 2", "1 3"], output, workers=1, defaults=CONES)
    first, _, third = output.read_text().splitlines(keepends=True)
    output.write_text(first + third)
    summary = batch.run(["1 1", "1 2", "1 3", "1 4"], output, workers=1, defaults=CONES)
    assert (summary.total, summary.resumed) == (4, 2)
    assert [line["id"] for line in lines(output)] == [1, 2, 3, 4]


def test_results_of_different_jobs_are_not_mixed(tmp_path):
    output = tmp_path / "out.jsonl"
    batch.run(["1 1", "1 2"], output, workers=1, defaults=CONES)
    before = output.read_text().splitlines(keepends=True)[1] + '{"job": 1, "i'
    output.write_text(before)
    for jobs, defaults in [
        (["1 1", "1 5", "1 3"], CONES),
        (["1 2", "1 1"], CONES),
        (["1 1"], CONES),
        (["1 1", "1 2"], CONES | {"method": "mip"}),
    ]:
        with pytest.raises(InputError, match="It is unchanged"):
            batch.run(jobs, output, defaults=defaults)
        assert output.read_text() == before


@pytest.mark.parametrize("content", ["my thesis", "my thesis\n", '{"id": 1, "polynomial": "x"}'])
def test_a_file_of_something_else_is_left_alone(tmp_path, content):
    output = tmp_path / "out.jsonl"
    output.write_text(content)
    with pytest.raises(InputError, match="other than a batch result"):
        batch.run(["x"], output)
    assert output.read_text() == content


def test_jobs_are_read_only_as_results_are_taken():
    jobs = (f"1 {k}" for k in range(1, 10**9))
    results = batch.results(jobs, workers=1, defaults=CONES)
    assert next(results)["id"] == 1
    results.close()
    assert int(next(jobs).split()[1]) < 20


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "sweep.py"
    script.write_text(
        "import sonccert.batch\nprint('once')\n"
        "jobs = [{'command': 'cone', 'weights': [1, 2]}]\n"
        "print([result['status'] for result in sonccert.batch.results(jobs)])"
    )
    assert subprocess.check_output([sys.executable, script], text=True) == "once\n['found']\n"
