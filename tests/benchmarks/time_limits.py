"""Large and awkward inputs, each as a whole process: does it end within its time limit's grace?

The grace is a tenth of the limit plus 2 s. On a busy machine, read the processor's seconds.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

CHANCE = random.Random(0)


def numbers(count, most):
    return [str(CHANCE.randint(1, most)) for _ in range(count)]


def points(count, dimension, most):
    return " ".join(
        ",".join(str(2 * CHANCE.randint(0, most)) for _ in range(dimension)) for _ in range(count)
    )


def simplex(dimension, degree):
    rows = ([degree * (i == j) for j in range(dimension)] for i in range(-1, dimension))
    return " ".join(",".join(map(str, row)) for row in rows)


def minimal(anchors, targets, *options):
    return ["graph", "min", "--anchors", anchors, "--targets", targets, *options]


def maximal(anchors, *options):
    return ["graph", "max", "--anchors", anchors, *options]


def sparse(terms, variables, degree):
    def term():
        chosen = CHANCE.sample(range(variables), min(3, variables))
        powers = "*".join(f"x{i}^{CHANCE.randint(1, degree // 4)}" for i in chosen)
        return f"{CHANCE.randint(1, 99)}*{powers}"

    outer = " + ".join(f"{100 * terms}*x{i}^{degree}" for i in range(variables))
    return f"{100 * terms} + {outer} - " + " - ".join(term() for _ in range(terms))


def circuit(variables):
    names = [f"x{i}" for i in range(variables)]
    return " + ".join(f"{x}^{2 * variables}" for x in names) + " + 1 - " + "*".join(names)


def summed(pattern, count):
    return " + ".join(pattern.format(i=i, j=(i + 1) % count) for i in range(count))


JSON = ("--format", "json")
CASES = {
    "cone, 2,000 weights": lambda: ["cone", *numbers(2000, 1000), *JSON],
    "cone, 2,000 ones": lambda: ["cone", *["1"] * 2000],
    "cone, 500 weights": lambda: ["cone", *numbers(500, 1000), *JSON],
    "cone, 100 long weights": lambda: ["cone", *numbers(100, 10**999)],
    "cone, 5 long weights": lambda: ["cone", *numbers(5, 10**999), *JSON],
    "cone, 100 long fractions": lambda: ["cone", *("1/" + n for n in numbers(100, 10**990))],
    "cone, by the model": lambda: ["cone", *numbers(20, 1000), "--method", "mip"],
    "graph max, degree 700": lambda: maximal(simplex(2, 700), *JSON),
    "graph max, degree 1,500": lambda: maximal(simplex(2, 1500), *JSON),
    "graph max, a long edge": lambda: maximal("0 1300000", *JSON),
    "graph max, as TikZ": lambda: maximal(simplex(2, 400), "--format", "tikz"),
    "graph max, by the model": lambda: maximal(simplex(2, 300), "--method", "mip"),
    "graph max, 200 dimensions": lambda: maximal(simplex(200, 2), *JSON),
    "graph max, tilted in 150 dimensions": lambda: maximal(points(151, 150, 50)),
    "graph max, 8,000 anchors": lambda: maximal(points(8000, 2, 100)),
    "graph min, tilted in 150 dimensions": lambda: minimal(
        points(300, 150, 4), ",".join(["4"] * 150)
    ),
    "graph min, long coordinates": lambda: minimal(
        "0,0 " + points(2, 2, 10**998) + f" {2 * 10**998},0", f"{10**997 + 1},{10**990 + 1}", *JSON
    ),
    "graph min, 5,000 targets": lambda: minimal(simplex(2, 10**6), points(5000, 2, 10**5)),
    "graph min, 5,000 real targets": lambda: minimal(
        simplex(2, 10**6), points(5000, 2, 10**5), "--domain", "real"
    ),
    "graph min, all": lambda: minimal("0,0 4096,0 0,2", "1365,0 9,0", "--all", "--format", "tikz"),
    "graph min, by the model": lambda: minimal(simplex(2, 200), "31,47", "--method", "mip"),
    "prove, (x+1)^9000": lambda: ["prove", "(x+1)^9000"],
    "prove, (x+1)^30000": lambda: ["prove", "(x+1)^30000", *JSON],
    "prove, a dense power": lambda: ["prove", "(x+y+z+1)^100", "--format", "latex"],
    "prove, past the limits": lambda: ["prove", "(x+y+z+w+1)^300"],
    "prove, a long product": lambda: ["prove", "*".join(f"(x-{k})^2" for k in range(1500))],
    "prove, 300,000 terms": lambda: ["prove", sparse(300_000, 100, 40)],
    "prove, 20,000 terms": lambda: ["prove", sparse(20_000, 30, 40), *JSON],
    "prove, a circuit in 2,000 variables": lambda: ["prove", circuit(2000)],
    "prove, a circuit in 300 variables": lambda: ["prove", circuit(300), "--format", "rocq"],
    "prove, degree 100,000": lambda: ["prove", "x^100000 + y^99998 + 1 - 3*x^33333*y^33331"],
    "prove, long coefficients": lambda: ["prove", "(x+7^1000*y+3^2000)^4 - x*y"],
    "statement, 300 fractions": lambda: ["prove", summed("1/(x{i} + x{j} + 1)^2", 300) + " >= 1/9"],
    "statement, 40 roots": lambda: ["prove", summed("sqrt(x{i}^2 + x{j}^2 + 1)", 40) + " >= 40"],
    "statement, 60 bars": lambda: ["prove", summed("abs(x{i} - x{j}^2) - x{i}", 60) + " >= -99"],
    "statement, nested roots": lambda: ["prove", "sqrt(1 + x*" * 60 + "x" + ")" * 60 + " >= x/9"],
    "statement, high powers": lambda: ["prove", "(x+y+1)^400/(x+2)^300 >= y", "--given", "x*y>=1"],
    "statement, a high root": lambda: ["prove", "x^(997/1000) + y^(1/991) >= (x*y)^(1/2000)"],
    "statement, 500 hypotheses": lambda: [
        "prove",
        summed("x{i}*x{j}^2", 500) + " >= -900",
        *(word for i in range(500) for word in ("--given", f"x{i}^2 + x{(i + 7) % 500}^2 <= 2")),
    ],
    "classify, a dense form": lambda: ["classify", "(a+b+c+d+e+f+g+h)^6 + (a-b+c-d)^6"],
    "classify, high degree": lambda: ["classify", "x^4000*y^2000+x^2000*y^4000+1-3*x^2000*y^2000"],
    "minimize, (x+1)^9000": lambda: ["minimize", "(x+1)^9000", "--given", "x^2 <= 4"],
    "minimize, 5,000 terms": lambda: ["minimize", sparse(5000, 400, 40)],
    "minimize, a dense sextic": lambda: ["minimize", "(a+b+c+d+e+f+1)^6 + (a-b)^4 - c*d + e^6"],
    "minimize, a box": lambda: [
        "minimize",
        summed("x{i}^3*x{j}^2 - x{i}*x{j}", 14),
        *(word for i in range(14) for word in ("--given", f"-1 <= x{i} <= 2")),
    ],
    "conditions, 300 terms": lambda: [
        "conditions",
        sparse(300, 12, 20) + " - a*x1",
        "--params",
        "a",
    ],
    "conditions, all covers": lambda: [
        *("conditions", "(1+x^2+y^2+z^2)^6 - a*x^3*y*z - b*x*y^3*z^3", "--params", "a,b"),
        *("--covers", "pure"),
    ],
    "bound, 5,000 terms": lambda: ["bound", sparse(5000, 400, 40), "--format", "latex"],
    "bound, (x+1)^9000": lambda: ["bound", "(x+1)^9000"],
}


def run(arguments, limit, folder):
    """The exit status, the seconds by the clock and of the processor, and a line of the output."""
    if len(arguments[1]) > 50_000:
        (file := folder / "input.txt").write_text(arguments[1])
        arguments[1:2] = "--file", file
    command = [sys.executable, "-m", "sonccert", *arguments, "--time-limit", str(limit)]
    with open(folder / "output.txt", "w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=output)
        (stop := threading.Timer(limit + 10, process.kill)).start()
        _, status, usage = os.wait4(process.pid, 0)
        stop.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        seconds = time.perf_counter() - start
        output.seek(0)
        return process.returncode, seconds, usage.ru_utime + usage.ru_stime, output.readline(70)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=2.0)
    parser.add_argument("only", nargs="*", help="run the cases whose names hold one of these")
    given = parser.parse_args()
    print(f"Time limit {given.time_limit:g} s, so {1.1 * given.time_limit + 2:g} s are allowed.\n")
    print(
        "| input | status | clock, s | processor, s | output |\n| --- | ---: | ---: | ---: | --- |"
    )
    with tempfile.TemporaryDirectory() as folder:
        for name, arguments in CASES.items():
            if not given.only or any(word in name for word in given.only):
                CHANCE.seed(name)
                status, clock, used, line = run(arguments(), given.time_limit, Path(folder))
                print(
                    f"| {name} | {status} | {clock:.1f} | {used:.1f} | {line.strip()} |", flush=True
                )


if __name__ == "__main__":
    main()
