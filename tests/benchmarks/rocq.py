"""Compile the Rocq file of every saved result in a folder.

    python tests/benchmarks/rocq.py FOLDER [--sample N] [--only NAME ...] [--alone]

By default the theory is compiled once, and each file's own lemmas and theorem are loaded as a
module of one run of coqtop, which goes on after a failure. `--alone` gives each whole file to coqc,
as a user would.
"""

import argparse
import os
import random
import re
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from sonccert.export.formal.answers import Answer
from sonccert.export.rocq.files import HEADER, library, rocq_file
from sonccert.formats.fields import load
from sonccert.formats.polynomials.reader import read_certificate
from sonccert.formats.statements import read_verdict

SECONDS = 300
# Another file's imports may have opened another scope.
SCOPE = "Local Open Scope R_scope.\n"


def source_of(path):
    """None if the result has neither a proof nor a counterexample."""
    document = load(path.read_text("utf-8"))
    if not any(map(document.get, ("proof", "counterexample", "squares", "circuits"))):
        return None
    return rocq_file([Answer((read_verdict if "goal" in document else read_certificate)(document))])


def children_time():
    return sum(os.times()[2:4])


def alone(source, folder):
    """The seconds of CPU, and the error if there is one."""
    (folder / "proof.v").write_text(source, "utf-8")
    start = children_time()
    try:
        run = subprocess.run(
            ["coqc", "proof.v"], cwd=folder, capture_output=True, text=True, timeout=SECONDS
        )
    except subprocess.TimeoutExpired:
        return SECONDS, "out of time"
    return children_time() - start, run.stderr if run.returncode else ""


def together(sources, folder):
    """The same for each source, from one run."""
    script = [HEADER, *library().paragraphs]
    for number, source in enumerate(sources):
        for paragraph in (HEADER, *library().paragraphs):
            source = source.replace(paragraph + "\n\n", "", 1)
        imports = "".join(re.findall(r"^Require .*\n", source))
        body = f"{imports}Module M{number}.\n{SCOPE}{source.removeprefix(imports)}End M{number}.\n"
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
    assert "Error" not in theory and len(reports) == len(sources), run.stdout[-2000:]
    for report in reports:
        timing = re.findall(r"\(([\d.]+)u,([\d.]+)s\)", report)
        seconds = sum(map(float, timing[-1])) if timing else 0
        yield seconds, "" if "(successful)" in report else report[report.find("Error") :]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--sample", type=int)
    parser.add_argument("--only", nargs="+", metavar="NAME")
    parser.add_argument("--alone", action="store_true")
    options = parser.parse_args()
    paths = sorted(options.folder.glob("*.json"))
    paths = [path for path in paths if not options.only or path.stem in options.only]
    if options.sample:
        paths = random.Random(0).sample(paths, min(options.sample, len(paths)))
    start = time.process_time()
    sources = {path.stem: source for path in paths if (source := source_of(path))}
    print(f"{len(sources)} of {len(paths)} written in {time.process_time() - start:.1f} s")
    with tempfile.TemporaryDirectory() as name:
        if options.alone:
            runs = [alone(source, Path(name)) for source in sources.values()]
        else:
            runs = list(together(list(sources.values()), Path(name)))
    results = dict(zip(sources, runs, strict=True))
    failures = {name: error for name, (_, error) in results.items() if error}
    for name, error in failures.items():
        print(f"FAILED {name}: {error[:500]}")
    times = sorted((seconds, name) for name, (seconds, _) in results.items())
    print(f"{len(results) - len(failures)} of {len(results)} accepted")
    print(f"median {statistics.median(t for t, _ in times):.2f} s of CPU; the slowest:")
    print(*(f"  {seconds:6.2f} s  {name}" for seconds, name in times[:-6:-1]), sep="\n")
    raise SystemExit(bool(failures))


if __name__ == "__main__":
    main()
