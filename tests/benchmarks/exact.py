"""`prove` beside the exact tool `triples`, on small problems: python -m tests.benchmarks.exact

Both start from a SymPy expression. A proof's length is that of its SymPy text, and its squares are
its summands. `triples` may return a quotient, whose numerator is counted.
"""

import sympy
import triples

import sonccert
from tests.benchmarks.timing import timed

LIMIT = 30
PROBLEMS = [
    "x**4 + y**4 + 1 - 2*x*y",
    "x**6 + y**6 + z**6 - 3*x**2*y**2*z**2",
    "x**4*y**2 + x**2*y**4 + 1 - 3*x**2*y**2",
    "x**2*y**2 + x**2*z**2 + y**2*z**2 + 1 - 4*x*y*z",
    "(a**2 + b**2 + c**2)**2 - 3*(a**3*b + b**3*c + c**3*a)",
    "12 + 18*x**12 + 7*y**12 + 3*x**3*y**4",
    "3*x**20 + 7*y**20 + 10 - 20*x**3*y**7",
    "x**100 - 100*x + 99",
    "x**8 + 2*y**8 + 3*z**8 + 2 - 8*x*y**2*z**3",
    "a**10 + b**10 + c**10 + 2*d**10 + 3*e**10 + 2 - 10*a*b*c*d**2*e**3",
]


def size(proof):
    numerator = proof if proof.is_Add else max(proof.args, key=sympy.count_ops)
    return len(sympy.Add.make_args(numerator)), len(str(proof))


def ours(f):
    return sonccert.prove(f, lift=True).to_sympy()


def theirs(f):
    return triples.sum_of_squares(f).solution


def cells(tool, f):
    seconds, found, _ = timed(lambda: tool(f), LIMIT, size)
    time = f"over {LIMIT}" if seconds >= LIMIT else f"{seconds:.3f}"
    return f"{time} | {found[0]} | {found[1]:,}" if found else f"{time} | no proof | "


if __name__ == "__main__":
    for tool in (ours, theirs):
        for text in ("x**4 - x**3 - x + 2", "(x + y + 1)**2 + x**4 - x + 1"):
            tool(sympy.sympify(text))
    print("| f | sonccert, s | squares | characters | triples, s | squares | characters |")
    print("| --- " * 7 + "|")
    for text in PROBLEMS:
        f = sympy.expand(sympy.sympify(text))
        print(
            f"| `{text.replace('**', '^')}` | {cells(ours, f)} | {cells(theirs, f)} |", flush=True
        )
