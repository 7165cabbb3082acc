import pytest

from sonccert import InputError
from sonccert.api.samples import as_points
from tests.cli.test_commands import run  # noqa: F401

QUESTION = ["conditions", "x^2 + a*x + b", "--params", "a,b"]


def test_a_saved_condition_verifies_and_is_drawn(run, tmp_path):  # noqa: F811
    pytest.importorskip("matplotlib")
    assert run(*QUESTION, "--given", "b > 0", "-o", "r.json", "--figure", "r.png")[0] == 0
    assert (tmp_path / "r.png").read_bytes().startswith(b"\x89PNG")
    assert "if and only if a**2 <= 4*b." in run("verify", "r.json")[1]
    assert run(*QUESTION, "--given", "b < 0")[0] == 1


def test_the_file_of_samples_is_never_overwritten(run, tmp_path):  # noqa: F811
    (tmp_path / "s.csv").write_text("a,b\n1,1\n3,1\n")
    assert run(*QUESTION, "--samples", "s.csv", "-o", "s.csv")[0] == 2
    assert "50.00% of the 2 samples" in run(*QUESTION, "--samples", "s.csv")[1]


@pytest.mark.parametrize(
    "text",
    [
        "b,id,a\r\n2,x,0.5\r\n",
        "\ufeffa;b\n\n0,5;2\n;\n",
        "# rates\na  b\n 1/2 2e0",
        '"a"\t"b"\n.5\t2',
    ],
)
def test_tables_are_read_as_people_save_them(text, tmp_path):
    (tmp_path / "s.csv").write_bytes(text.encode())
    assert as_points(tmp_path / "s.csv", "ab").tolist() == [[0.5, 2]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,2\n3,4", "must name"),
        ("A,B\n3,4", "parameter a once, but reads 'A,B'"),
        ("a,b\n1,2\n1,", "line 3 .* no value for b"),
        ("a,b\n0,5,2", "more values"),
        ("a;b\n1,200;2", "thousands"),
        ("a;b\n1.200;0,5", "thousands"),
        ("a,b\n#N/A,1\n1,1", "line 2"),
    ],
)
def test_a_doubtful_table_is_refused(text, cause, tmp_path):
    (tmp_path / "s.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        as_points(tmp_path / "s.csv", "ab")


def test_no_rate_is_given_for_no_samples(run, tmp_path):  # noqa: F811
    (tmp_path / "s.csv").write_text("a,b\n1,-1\n")
    text = run(*QUESTION, "--given", "b > 0", "--samples", "s.csv")[1]
    assert "Samples: None of them meets the hypotheses." in text
