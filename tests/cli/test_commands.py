import io
import json
import os
import pty
import signal
import subprocess
import sys
from fractions import Fraction

import pytest

from sonccert import Result, SonccertError
from sonccert.api import verbs
from sonccert.cli import main

MOTZKIN = "x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1"
AM_GM = "x^4 + y^4 + 1 >= 2*x*y"
TRIANGLE = "0,0 4,2 2,4"
SONCCERT = [sys.executable, "-m", "sonccert"]


@pytest.fixture
def run(capfd, monkeypatch, tmp_path):
    """Runs the command in an empty folder, and gives its status, output and messages."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        with pytest.raises(SystemExit) as stop:
            main(arguments)
        return stop.value.code, *capfd.readouterr()

    return run


@pytest.mark.parametrize(
    ("status", "arguments"),
    [
        (0, ["prove", AM_GM]),
        (0, ["prove", AM_GM, "--method", "mip", "--minimal", "--form=radical"]),
        (0, ["prove", "-x^2 + x^4 + 1"]),
        (0, ["prove", "--domain", "nonnegative", "x"]),
        (1, ["prove", "-1"]),
        (1, ["prove", "-omega^2", "--time-limit", "30"]),
        (1, ["prove", "x^2 > 0"]),
        (1, ["prove", "xy^2", "--vars", "x,y"]),
        (0, ["bound", "x^2 - x", "--squares"]),
        (0, ["classify", AM_GM]),
        (1, ["classify", MOTZKIN]),
        (0, ["graph", "max", "--anchors", "-2,-2 2,0 0,2"]),
        (0, ["graph", "min", "--anchors", "0 7", "--targets", "1", "--domain", "integer", "--all"]),
        (1, ["graph", "min", "--anchors", TRIANGLE, "--targets", "2,2"]),
        (0, ["cone", "4", "3", "2"]),
    ],
)
def test_the_status_is_the_verdict_and_the_output_only_the_result(run, status, arguments):
    found, text, messages = run(*arguments)
    assert (found, messages) == (status, "") and text.endswith("\n")
    found, text, messages = run(*arguments, "--format", "json")
    assert (found, messages) == (status, "") and isinstance(json.loads(text), dict)


@pytest.mark.parametrize(
    ("cause", "arguments"),
    [
        ("Usage", []),
        ("No such command", ["solve"]),
        ("Give a polynomial", ["prove"]),
        ("in quotes", ["prove", "x^2", "+", "1"]),
        ("No such option", ["prove", "x", "--domian", "real"]),
        ("requires an argument", ["prove", "x", "-o"]),
        ("not one of", ["prove", "x", "--domain", "even"]),
        ("positive number", ["prove", "x", "--time-limit", "nan"]),
        ("two readings", ["prove", "xy^2 + 1"]),
        ("cannot read missing", ["prove", "--file", "missing"]),
        ("folder does not exist", ["prove", "x", "-o", "missing/out.json"]),
        ("--figure", ["prove", "x", "-o", "out.png"]),
        ("ends in", ["prove", "x", "--figure", "out.gif"]),
        ("LaTeX document", ["prove", "x", "--standalone", "--format", "json"]),
        ("is for rocq", ["conditions", "a*x^2 - x + 1", "--params", "a", "-o", "c.v"]),
        ("is for lean", ["cone", "1", "2", "-o", "c.lean"]),
        ("is for latex", ["verify", "-", "-o", "c.tex"]),
        ("is for tikz", ["prove", "x", "-o", "c.tikz"]),
        ("already reads", ["prove", "--file", "f", "-o", "./f"]),
        ("already reads", ["batch", "f", "-o", "f"]),
        ("cannot read missing", ["batch", "missing", "-o", "out"]),
        ("Give one FILE", ["verify"]),
        ("JSON", ["verify", "-"]),
        ("negative", ["cone", "4", "-3"]),
        ("--targets", ["graph", "min", "--anchors", TRIANGLE]),
    ],
)
def test_bad_usage_gives_status_2_a_cause_and_no_file(run, cause, arguments):
    status, text, messages = run(*arguments)
    assert (status, text, os.listdir()) == (2, "", [])
    assert cause in messages


@pytest.mark.parametrize(
    ("note", "arguments"),
    [
        ("--brief has no effect", ["prove", "x^2", "--brief", "--format", "json"]),
        (".tex has no effect", ["prove", "x^2", "--format", "json", "-o", "f.tex"]),
        (".md has no effect", ["prove", "x^2", "-o", "f.md"]),
        ("--solver has no effect", ["cone", "1", "2", "--method", "search", "--solver", "cbc"]),
        ("--lift had no effect", ["batch", "-", "--command", "cone", "--lift", "-j", "1"]),
        ("have no effect", ["bound", "x", "--given", "x >= 1", "--squares"]),
    ],
)
def test_an_option_that_has_no_effect_is_noted(run, note, arguments):
    status, text, messages = run(*arguments, stdin=b"1 2\n")
    assert status == 0 and note in " ".join((text + messages).split())


def test_an_argument_a_file_and_standard_input_are_alike(run, tmp_path):
    data = f"# AM-GM\r\n{AM_GM}\r\n".encode("utf-16")
    (tmp_path / "f.txt").write_bytes(data)
    expected = run("prove", AM_GM)
    assert run("prove", "--file", "f.txt") == run("prove", "-", stdin=data) == expected
    assert "write --file" in run("prove", "f.txt")[2]


def test_a_saved_result_verifies_until_it_is_changed(run, tmp_path):
    assert run("bound", "x^2 - 2*x", "-o", "out.json") == (0, "", "")
    saved = json.loads((tmp_path / "out.json").read_text())
    assert run("verify", "out.json")[0] == 0
    saved["bound"] = str(Fraction(saved["bound"]) + 1)
    status, text, _ = run("verify", "-", "--format", "json", stdin=json.dumps(saved).encode())
    assert (status, json.loads(text)["holds"]) == (1, False)


@pytest.mark.parametrize(
    ("arguments", "name", "mark"),
    [
        (["prove", AM_GM, "--standalone", "-o"], "f.tex", b"\\documentclass"),
        (["prove", MOTZKIN, "-o"], "f.v", b"Qed."),
        (["bound", "x^4 - x", "-o"], "f.v", b"Qed."),
        (["graph", "max", "--anchors", TRIANGLE, "-o"], "f.tex", b"tikzpicture"),
        (["classify", AM_GM, "--figure"], "f.tex", b"tikzpicture"),
    ],
)
def test_the_ending_of_a_file_chooses_its_format(run, tmp_path, arguments, name, mark):
    assert run(*arguments, name)[0] == 0
    assert mark in (tmp_path / name).read_bytes()


def test_a_run_with_nothing_to_write_keeps_the_old_file(run, tmp_path, monkeypatch):
    def refuse(result):
        raise SonccertError("there is no proof to export")

    monkeypatch.setattr(Result, "to_rocq", refuse)
    (tmp_path / "f.v").write_text("good")
    assert run("prove", "x +", "-o", "f.v")[0] == 2
    assert run("prove", "x", "-o", "f.v") == (1, "", "sonccert: there is no proof to export\n")
    assert run("prove", "x^2", "-o", "f.v")[0] == 3
    assert (tmp_path / "f.v").read_text() == "good"


@pytest.mark.parametrize(
    ("error", "status"),
    [
        (ZeroDivisionError(), 70),
        (SystemExit(0), 70),
        (MemoryError(), 3),
        (KeyboardInterrupt(), 130),
    ],
)
def test_a_failure_is_never_a_verdict(run, monkeypatch, error, status):
    def fail(*arguments, **options):
        raise error

    monkeypatch.setattr(verbs, "prove", fail)
    found, text, message = run("prove", "x")
    assert (found, text) == (status, "")
    assert message.startswith("sonccert: ") and "Traceback" not in message


def test_output_is_utf_8_in_any_locale():
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    text = subprocess.check_output([*SONCCERT, "prove", "-"], input="ж²".encode(), env=environment)
    assert "ж" in text.decode()


def test_a_closed_pipe_ends_the_run_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*SONCCERT, "cone", "1", "2"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_long_work_shows_progress_on_a_terminal_and_ctrl_c_ends_it():
    screen, terminal = pty.openpty()
    hard = ["--anchors", "0,0,0 998,4,6 10,886,2 8,12,774", "--targets", "101,203,57 31,7,401"]
    command = [*SONCCERT, "graph", "min", *hard, "--domain", "integer", "--method", "search"]
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=terminal, env=environment
    ) as child:
        os.close(terminal)
        shown = b""
        while b" s)" not in shown:
            shown += os.read(screen, 1000)
        child.send_signal(signal.SIGINT)
        assert (child.wait(), child.stdout.read()) == (130, b"")
    os.close(screen)


def test_help_loads_no_mathematics():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *SONCCERT[1:], "--help"],
        capture_output=True,
        text=True,
    )
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "click" in loaded and not loaded & {"flint", "sympy", "numpy", "rich", "mip"}
    assert all(name in done.stdout for name in ("prove", "bound", "graph", "cone", "batch"))
