"""Time to read sums of 10,000 and 100,000 terms, beside SymPy's parser.

SymPy's `Poly(text)` overflows Python's stack on a long sum, so it is given 200 terms.
"""

import random
import time

import sympy

from sonccert.parsing import read_statement

RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
STYLES = {
    "plain": ("*", lambda k, p: f"x{k}^{p}"),
    "Mathematica": (" ", lambda k, p: f"x[{k}]^{p}"),
    "LaTeX": (" ", lambda k, p: f"x_{{{k}}}^{{{p}}}"),
    "Unicode": ("", lambda k, p: f"x{str(k).translate(LOWERED)}{str(p).translate(RAISED)}"),
}


def polynomial(terms, times, factor):
    """Each term has 4 of 20 variables."""
    generator = random.Random(terms)
    return " + ".join(
        times.join(
            [f"{generator.uniform(0, 9):.6f}"]
            + [factor(k, generator.randint(2, 30)) for k in generator.sample(range(20), 4)]
        )
        for _ in range(terms)
    )


def seconds(read, text):
    start = time.process_time()
    read(text)
    return time.process_time() - start


def main():
    print("| reader | text | terms | seconds | µs a term |\n| --- | --- | ---: | ---: | ---: |")
    cases = [("SymPy", sympy.Poly, "plain", 200)] + [
        ("sonccert", read_statement, style, terms) for style in STYLES for terms in (10**4, 10**5)
    ]
    for reader, read, style, terms in cases:
        time_taken = seconds(read, polynomial(terms, *STYLES[style]))
        cells = f"{terms:,} | {time_taken:.2f} | {1e6 * time_taken / terms:.0f}"
        print(f"| {reader} | {style} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
