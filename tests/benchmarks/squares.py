"""`classify` and `prove(lift=True)` on the benchmark files in SONCCERT_DATA, with room to spare.

    python -m tests.benchmarks.squares classify [PATTERN]   is_sos decided within 20 s
    python -m tests.benchmarks.squares lift [PATTERN]       squares within the default limit
    python -m tests.benchmarks.squares sparse [PATTERN]     classify on sparse.jsonl, as it stands

Each file's polynomial is less a number 0.01 to 0.02 under its bound. PATTERN is a regular
expression that picks files by name. The time is from text to a checked result; `verify` then reads
its JSON.
"""

import csv
import json
import math
import os
import re
import statistics
import sys
import time
from collections import Counter
from fractions import Fraction
from pathlib import Path

import sonccert
from sonccert.deadline import DEFAULT_TIME_LIMIT

LIMITS = {"classify": 20.0, "sparse": 20.0, "lift": DEFAULT_TIME_LIMIT}


def polynomials(pattern):
    folder = Path(os.environ["SONCCERT_DATA"]) / "soncsocp"
    with (folder / "bounds.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    for row in rows:
        if re.search(pattern, row["file"]):
            under = Fraction(math.floor(100 * float(row["bound"])) - 1, 100)
            yield row["file"], f"{(folder / row['file']).read_text().strip()} - ({under})"


def in_general_position(pattern):
    lines = (Path(os.environ["SONCCERT_DATA"]) / "sparse.jsonl").read_text().splitlines()
    rows = map(json.loads, lines)
    return [(row["id"], row["poly"]) for row in rows if re.search(pattern, row["id"])]


def answer(question, text):
    if question != "lift":
        return sonccert.classify(text, time_limit=LIMITS[question])
    return sonccert.prove(text, lift=True)


def main(question, pattern=""):
    print("| file | evidence | power | squares | seconds | processor | verify | kB |")
    print("| --- | --- |" + " ---: |" * 6)
    kinds, times = Counter(), []
    source = in_general_position if question == "sparse" else polynomials
    for name, text in source(pattern):
        start, processor = time.perf_counter(), time.process_time()
        result = answer(question, text)
        seconds, processor = time.perf_counter() - start, time.process_time() - processor
        if question == "sparse" and result.is_sonc is False:
            continue
        document = json.loads(saved := result.to_json())
        start = time.perf_counter()
        holds = sonccert.verify(saved)
        kind = "squares" if document["squares"] else "none"
        if question != "lift" and result.is_sos is False:
            kind = document["not_sos"]["kind"]
        kinds[kind if holds and seconds <= LIMITS[question] else "none"] += 1
        times.append(seconds)
        print(
            f"| {name} | {kind} | {document['power']} | {len(document['squares'] or ())} "
            f"| {seconds:.1f} | {processor:.1f} | {time.perf_counter() - start:.1f} "
            f"| {len(saved) // 1000} |",
            flush=True,
        )
    print(f"\n{len(times) - kinds['none']} of {len(times)} verified and in time: {dict(kinds)}")
    print(f"median {statistics.median(times):.1f} s, at most {max(times):.1f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
