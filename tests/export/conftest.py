import re
import shutil
import subprocess

import pytest

import sonccert


def _run(tool, arguments, folder):
    if shutil.which(tool) is None:
        pytest.skip(f"{tool} is not installed")
    return subprocess.run(
        [tool, *arguments],
        cwd=folder,
        capture_output=True,
        text=True,
        errors="replace",
        timeout=900,
    )


@pytest.fixture(scope="session")
def small_sonc_rows(rows):
    """Proofs by squares of the reference data's SONC polynomials in up to 4 variables."""
    chosen = [
        row
        for row in rows("polynomials.jsonl")
        if row["sonc"] and len(set(re.findall(r"\b[a-zA-Z]\w*", row["poly"]))) <= 4
    ]
    results = [sonccert.prove(row["poly"], domain=row["domain"], lift=True) for row in chosen]
    assert len(results) >= 25
    assert all(result.certificate.squares is not None for result in results)
    return [result.certificate for result in results]


@pytest.fixture
def pdflatex(tmp_path):
    """Compiles a document, and fails on an error, an overfull box or a missing character."""

    def compile_(document):
        (tmp_path / "paper.tex").write_text(document, "ascii")
        run = _run(
            "pdflatex", ["-interaction=nonstopmode", "-halt-on-error", "paper.tex"], tmp_path
        )
        assert run.returncode == 0, run.stdout[-1500:]
        log = (tmp_path / "paper.log").read_text("latin-1")
        assert not re.findall(r"Overfull.*|Missing character.*", log)

    return compile_


@pytest.fixture
def coqc(tmp_path):
    """Compiles Rocq sources, each in a module of its own, and returns the finished process."""

    def compile_(*sources):
        modules = []
        for number, source in enumerate(sources):
            imports, _, body = source.partition("\n")
            modules.append(f"{imports}\nModule M{number}.\n{body}\nEnd M{number}.\n")
        text = "".join(modules) if len(sources) > 1 else sources[0]
        (tmp_path / "proof.v").write_text(text, "utf-8")
        return _run("coqc", ["proof.v"], tmp_path)

    return compile_
