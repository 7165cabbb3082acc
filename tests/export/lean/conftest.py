import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from sonccert.export.lean.library import write_module


@pytest.fixture(scope="session")
def lean(tmp_path_factory):
    """Compiles a file beside the module and the stand-in for Mathlib, and returns its messages."""
    if shutil.which("lean") is None:
        pytest.skip("lean is not installed")
    folder = tmp_path_factory.mktemp("lean")

    def run(name, *options):
        finished = subprocess.run(
            ["lean", "--json", *options, f"{name}.lean"],
            cwd=folder,
            env=os.environ | {"LEAN_PATH": str(folder)},
            capture_output=True,
            encoding="utf-8",
            timeout=1800,
        )
        assert finished.returncode in (0, 1), finished.stderr
        return [json.loads(line) for line in finished.stdout.splitlines()]

    write_module(folder / "Sonccert.lean")
    shutil.copy(Path(__file__).with_name("Mathlib.lean"), folder)
    for name in ("Sonccert", "Mathlib"):
        assert run(name, "-o", f"{name}.olean") == []

    def compile_(text):
        (folder / "proof.lean").write_text(text, "utf-8")
        return run("proof")

    return compile_
