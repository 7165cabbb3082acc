"""What the benchmarks of Rocq and Lean share: the results to write, and the report on the runs."""

import argparse
import json
import os
import random
import statistics
import subprocess
from pathlib import Path

import sonccert
from sonccert.export.formal.answers import Answer
from sonccert.formats.fields import load
from sonccert.formats.polynomials.reader import read_certificate
from sonccert.formats.statements import read_verdict


def parser(description):
    parser = argparse.ArgumentParser(description=description)
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("folder", type=Path, nargs="?", help="saved results")
    source.add_argument("--theorems", type=int, metavar="N", help="draw from theorems.jsonl")
    parser.add_argument("--sample", type=int)
    parser.add_argument("--only", nargs="+", metavar="NAME")
    parser.add_argument("--alone", action="store_true", help="each file has its own lemmas")
    return parser


def saved(folder):
    for path in sorted(folder.glob("*.json")):
        document = load(path.read_text("utf-8"))
        if any(map(document.get, ("proof", "counterexample", "squares", "circuits"))):
            read = read_verdict if "goal" in document else read_certificate
            yield path.stem, Answer(read(document))


def drawn(count):
    """The first theorems, in a seeded order, that are proved within 10 s each."""
    lines = (Path(os.environ["SONCCERT_DATA"]) / "theorems.jsonl").read_text("utf-8").splitlines()
    random.Random(0).shuffle(lines)
    for row in map(json.loads, lines):
        try:
            result = sonccert.prove(row["text"], time_limit=10) if row["holds"] else None
        except sonccert.SonccertError:
            continue
        if result:
            yield row["id"], result._formal_answers()[0]
            if not (count := count - 1):
                return


def chosen(options):
    found = drawn(options.theorems) if options.theorems else saved(options.folder)
    pairs = [pair for pair in found if not options.only or pair[0] in options.only]
    return dict(random.Random(0).sample(pairs, options.sample) if options.sample else pairs)


def compiled(command, folder, seconds):
    """The seconds of CPU, the output, and the error if there is one."""
    start, environment = sum(os.times()[2:4]), os.environ | {"LEAN_PATH": str(folder)}
    try:
        run = subprocess.run(
            command, cwd=folder, env=environment, capture_output=True, text=True, timeout=seconds
        )
    except subprocess.TimeoutExpired:
        return seconds, "", "out of time"
    error = (run.stdout + run.stderr or "killed") if run.returncode else ""
    return sum(os.times()[2:4]) - start, run.stdout, error


def report(results):
    """From the seconds and the error of each run, by name."""
    failures = {name: error for name, (_, error) in results.items() if error}
    for name, error in failures.items():
        print(f"FAILED {name}: {error[:500]}")
    times = sorted((seconds, name) for name, (seconds, _) in results.items())
    print(f"{len(results) - len(failures)} of {len(results)} accepted")
    print(f"median {statistics.median(t for t, _ in times):.2f} s of CPU; the slowest:")
    print(*(f"  {seconds:6.2f} s  {name}" for seconds, name in times[:-6:-1]), sep="\n")
    raise SystemExit(bool(failures))
