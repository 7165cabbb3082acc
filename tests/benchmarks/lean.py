"""Compile the Lean file of every saved result in a folder, or of theorems from the reference data.

    python -m tests.benchmarks.lean (FOLDER | --theorems N) [--sample N] [--alone] [--mathlib]

Each file is one run of `lean`, with 60 s. By default it imports the module, which is compiled once;
`--alone` gives it its own lemmas. `--mathlib` compiles against the tests' stand-in. Without that, a
file counts only if each theorem in it rests on Lean's three standard axioms.
"""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from sonccert.export.lean.files import lean_file
from sonccert.export.lean.library import write_module
from tests.benchmarks import assistants

SECONDS = 60
STAND_IN = Path(__file__).parents[1] / "export" / "lean" / "Mathlib.lean"
AXIOMS = {"propext", "Classical.choice", "Quot.sound"}


def prepare(folder):
    write_module(folder / "Sonccert.lean")
    shutil.copy(STAND_IN, folder)
    for name in ("Sonccert", "Mathlib"):
        command = ["lean", "-o", f"{name}.olean", f"{name}.lean"]
        seconds, _, error = assistants.compiled(command, folder, 10 * SECONDS)
        assert not error, error
        print(f"{name}.lean: {seconds:.1f} s of CPU")


def checked(text, folder, mathlib):
    (folder / "proof.lean").write_text(text, "utf-8")
    seconds, output, error = assistants.compiled(["lean", "proof.lean"], folder, SECONDS)
    listed = ",".join(re.findall(r"axioms: \[(.*?)\]", output, re.DOTALL))
    if not (error or mathlib or (listed and set(re.findall(r"[\w.]+", listed)) <= AXIOMS)):
        error = output or "no axioms were printed"
    return seconds, error


def main():
    parser = assistants.parser(__doc__)
    parser.add_argument("--mathlib", action="store_true")
    options = parser.parse_args()
    module = None if options.alone else "Sonccert"
    texts = {
        name: lean_file([answer], mathlib=options.mathlib, module=module)
        for name, answer in assistants.chosen(options).items()
    }
    print(subprocess.check_output(["lean", "--version"], text=True), end="")
    if options.theorems:
        word_for_word = sum(f"theorem {name} " in text for name, text in texts.items())
        print(f"{word_for_word} of {len(texts)} are stated word for word")
    with tempfile.TemporaryDirectory() as name:
        prepare(folder := Path(name))
        runs = {name: checked(text, folder, options.mathlib) for name, text in texts.items()}
    assistants.report(runs)


if __name__ == "__main__":
    main()
