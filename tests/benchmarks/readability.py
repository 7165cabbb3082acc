"""How long the `--brief` proofs are, and how many statements with roots are settled.

    SONCCERT_DATA=... python -m tests.benchmarks.readability [--every N]

A length is that of the whole output, with the statement. A post that is refused is left out.
"""

import argparse
import re
import statistics
from functools import partial

import sonccert
from tests.benchmarks.inequalities import LIMIT, rows, warm_up
from tests.benchmarks.timing import timed

ROOT = re.compile(r"sqrt|√|∛|(\^|\*\*)[({]+(\\d?frac|-?\d+ ?/)")


def outcome(text, given):
    result = sonccert.prove(text, given=given, time_limit=LIMIT)
    return result.status, len(result.to_text(brief=True))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--every", type=int, default=1)
    options = parser.parse_args()
    warm_up(peer=False)
    print("| data | proofs | under 1,000 | median | with roots | settled |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    for name in ("inequalities.jsonl", "posts.jsonl"):
        lengths, rooted = [], []
        for row in rows(name, options.every):
            text = row.get("goal") or row["text"]
            if found := timed(partial(outcome, text, row.get("given", ())), 2 * LIMIT)[1]:
                lengths += [found[1]] if found[0] == "proved" else []
                rooted += [found[0] != "undecided"] if ROOT.search(text) else []
        short, median = sum(length < 1_000 for length in lengths), statistics.median(lengths)
        print(f"| {name} | {len(lengths)} | {short} | {median} | {len(rooted)} | {sum(rooted)} |")


if __name__ == "__main__":
    main()
