"""Compile the Rocq file of every saved result in a folder, or of theorems from the reference data.

    python -m tests.benchmarks.rocq (FOLDER | --theorems N) [--sample N] [--only NAME ...] [--alone]

By default the theory is compiled once, and each file's theorem is loaded as a module of one run of
coqtop, which goes on after a failure. `--alone` gives each whole file to coqc, as a user would.
"""

import re
import subprocess
import tempfile
from pathlib import Path

from sonccert.export.rocq.files import HEADER, library, rocq_file, theorems
from tests.benchmarks import assistants

SECONDS = 300


def alone(answer, folder):
    (folder / "proof.v").write_text(rocq_file([answer]), "utf-8")
    seconds, _, error = assistants.compiled(["coqc", "proof.v"], folder, SECONDS)
    return seconds, error


def together(answers, folder):
    script = [HEADER, *library().paragraphs]
    for number, answer in enumerate(answers):
        body = f"Module M{number}.\n{theorems([answer])}End M{number}.\n"
        (folder / f"m{number}.v").write_text(body, "utf-8")
        script += [f"Locate marker_{number}.", f'Time Timeout {SECONDS} Load "./m{number}.v".']
    run = subprocess.run(
        ["coqtop", "-quiet"],
        input="\n".join(script) + "\n",
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    theory, *reports = re.split(r"marker_\d+", run.stdout)
    assert "Error" not in theory and len(reports) == len(answers), run.stdout[-2000:]
    for report in reports:
        timing = re.findall(r"\(([\d.]+)u,([\d.]+)s\)", report)
        seconds = sum(map(float, timing[-1])) if timing else 0
        yield seconds, "" if "(successful)" in report else report[report.find("Error") :]


def main():
    options = assistants.parser(__doc__).parse_args()
    answers = assistants.chosen(options)
    with tempfile.TemporaryDirectory() as name:
        if options.alone:
            runs = [alone(answer, Path(name)) for answer in answers.values()]
        else:
            runs = list(together(answers.values(), Path(name)))
    assistants.report(dict(zip(answers, runs, strict=True)))


if __name__ == "__main__":
    main()
