"""The reference posts and theorems: how many are read, and whether Lean agrees with the readings.

Each theorem without a root, a set or a real exponent is evaluated by Lean, over its rationals.
"""

import json
import os
import random
import re
import shutil
import sys
import tempfile
from pathlib import Path

from sonccert.errors import InputError
from sonccert.parsing import read_problem
from tests.parsing.claims import random_point
from tests.parsing.test_against_lean import disagreements, random_cases

NOT_IN_CORE = re.compile(r"sqrt|√|∈|∀|∃|\blet\b|\^\s*\((?:[^()]|\([^()]*\))*ℝ|\^\s*\d{3}")
BATCH = 100


def problems(name):
    path = Path(os.environ["SONCCERT_DATA"]) / f"{name}.jsonl"
    for line in path.read_text("utf-8").splitlines():
        try:
            yield read_problem(json.loads(line)["text"])
        except InputError:
            yield None


def as_case(problem, generator):
    """The theorem as one proposition. Half of its points are positive, as hypotheses often ask."""
    theorem = problem.theorem
    text = theorem.text[slice(*theorem.statement)]
    depth, parts, start = 0, [], 0
    for at, sign in enumerate(text):
        depth += (sign in "({") - (sign in ")}")
        if sign in "({" and depth == 1:
            start = at + 1
        elif sign in ")}" and not depth and re.search("[<>=≤≥≠]", text[start:at]):
            parts.append(text[start:at].partition(":")[2])
        elif sign == ":" and not depth:
            parts.append(text[at + 1 :])
            break
    variables = [binder for binder in theorem.binders if binder.variable]
    names = [binder.name for binder in variables]
    if NOT_IN_CORE.search(text) or ":=" in text or names != [x.variable for x in variables]:
        return None
    points = [random_point(generator, names) for _ in range(12)]
    points[6:] = [{name: abs(x) for name, x in point.items()} for point in points[6:]]
    statement = " → ".join(f"({' '.join(part.split())})" for part in parts)
    return (statement, names, problem.claim, points) if names else None


def main(sample=None):
    posts, theorems = list(problems("posts")), list(problems("theorems"))
    print("| source | texts | read | with words passed over |\n| --- | ---: | ---: | ---: |")
    for name, found in (("posts", posts), ("theorems", theorems)):
        read = list(filter(None, found))
        print(f"| {name} | {len(found)} | {len(read)} | {sum(bool(x.unread) for x in read)} |")
    if not shutil.which("lean"):
        return
    generator = random.Random(0)
    cases = [case for x in filter(None, theorems) if (case := as_case(x, generator))]
    if sample:
        cases = generator.sample(cases, sample)
    cases += random_cases(sample or 200)
    with tempfile.TemporaryDirectory() as folder:
        batches = (cases[k : k + BATCH] for k in range(0, len(cases), BATCH))
        others = [other for batch in batches for other in disagreements(Path(folder), batch)]
    for statement, answer in others:
        print("not compiled:" if answer is None else "DIFFERS:", statement)
    failed = sum(answer is None for _, answer in others)
    evaluated, different = len(cases) - failed, len(others) - failed
    print(f"Lean evaluated {evaluated} claims, and differs on {different}.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
