"""Inputs that once took the caller down. The benchmark `fuzz` shows that such calls end in time."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import sonccert

PACKAGE = Path(sonccert.__file__).parent
# The guard itself, and the expanders that answer to `kernel.size` or to a budget of their own.
MAY_USE_FLINT = {
    "algebra/rings.py",
    "kernel/expansion.py",
    "parsing/expansion.py",
    "export/formal/steps/estimates.py",
}
CAPPED = """
import resource, sonccert
resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
for goal, given in {cases!r}:
    print(sonccert.prove(goal, given=given, time_limit=0.5).status)
"""
VAST = [
    ("x^99999 + y^99999 >= 2", "x + y = 2"),
    ("x^(1/999999937) + y^(1/99991) <= x + y + 2", "x, y > 0"),
    ("(x + 7^900*y)^9999/(x + y)^9998 >= x*y", "x, y > 0, x + y = 1"),
]


def test_no_search_can_reach_flints_polynomials_but_through_the_guard():
    def names(path):
        nodes = ast.walk(ast.parse(text)) if "_mpoly" in (text := path.read_text("utf-8")) else ()
        return [getattr(node, "name", None) or getattr(node, "attr", "") for node in nodes]

    users = {
        path.relative_to(PACKAGE).as_posix()
        for path in PACKAGE.rglob("*.py")
        if any("_mpoly" in name for name in names(path))
    }
    assert "algebra/rings.py" in users
    assert users <= MAY_USE_FLINT


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_vast_powers_and_roots_leave_the_caller_alive():
    command = [sys.executable, "-c", CAPPED.format(cases=VAST)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert len(done.stdout.split()) == len(VAST)
    assert "disproved" not in done.stdout


def test_a_small_proof_does_not_load_scipy():
    script = """
import sys, sonccert
assert sonccert.prove("a/(b + c) + b/(c + a) + c/(a + b) >= 3/2", given="a, b, c > 0")
assert "scipy" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)
