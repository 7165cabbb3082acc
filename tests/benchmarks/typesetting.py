"""Saved proofs of statements as text and on the page.

    python -m tests.benchmarks.typesetting FOLDER [--sample N] [--keep DIRECTORY]
    python -m tests.benchmarks.typesetting --growth

The first sets every saved statement in FOLDER, brief and in full, in one run of pdflatex. It counts
overfull boxes, and fails if there is one. The second times the writers on ever longer proofs.
"""

import argparse
import json
import random
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from sonccert.export.typesetting.preamble import whole_document
from sonccert.formats.statements import read_verdict
from tests.export.proofs import bisection, many_lemmas
from tests.export.rendering import as_latex, as_text


def overfull(verdicts, directory):
    """The name of the proof in which each overfull box stands."""
    fragments = [
        f"\\typeout{{PROOF {index}}}\n{as_latex(verdict, brief=brief)}\n\\bigskip\\hrule"
        for index, verdict in enumerate(verdicts.values())
        for brief in (True, False)
    ]
    (directory / "proofs.tex").write_text(whole_document("\n".join(fragments)), "ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "proofs.tex"]
    run = subprocess.run(command, cwd=directory, capture_output=True, text=True, errors="replace")
    if run.returncode:
        sys.exit(run.stdout[-1500:])
    _, *parts = re.split(r"PROOF (\d+)", (directory / "proofs.log").read_text("latin-1"))
    names = list(verdicts)
    logs = zip(parts[::2], parts[1::2], strict=True)
    return [names[int(index)] for index, log in logs for _ in re.findall("Overfull", log)]


def pages(folder, sample, keep):
    documents = {path.stem: json.loads(path.read_text("utf-8")) for path in folder.glob("*.json")}
    names = sorted(name for name, document in documents.items() if "goal" in document)
    if not names:
        sys.exit(f"{folder} has no saved statement")
    names = sorted(random.Random(0).sample(names, min(sample or len(names), len(names))))
    verdicts = {name: read_verdict(documents[name]) for name in names}
    for brief in (True, False):
        start = time.process_time()
        lengths = [len(as_text(verdict, brief)) for verdict in verdicts.values()]
        each = (time.process_time() - start) / len(lengths)
        kind = "brief" if brief else "full"
        print(f"{kind}: median {median(lengths):,.0f} characters, most {max(lengths):,}", end="")
        print(f"; {1000 * each:.1f} ms each")
    with tempfile.TemporaryDirectory() as scratch:
        (directory := keep or Path(scratch)).mkdir(exist_ok=True)
        boxes = overfull(verdicts, directory)
    print(f"{len(verdicts)} statements, {len(boxes)} overfull boxes", *sorted(set(boxes)))
    return bool(boxes)


def growth():
    proofs = {f"{n:,} lemmas": many_lemmas(n) for n in (250, 1000, 4000)}
    proofs |= {f"{2**depth:,} boxes": bisection(depth) for depth in (8, 10, 12)}
    for name, verdict in proofs.items():
        start = time.process_time()
        length = len(as_text(verdict))
        print(f"{name}: {time.process_time() - start:.2f} s, {length:,} characters")


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", type=Path, nargs="?", default=Path())
    parser.add_argument("--sample", type=int)
    parser.add_argument("--keep", type=Path)
    parser.add_argument("--growth", action="store_true")
    options = parser.parse_args()
    sys.exit(growth() if options.growth else pages(options.folder, options.sample, options.keep))
