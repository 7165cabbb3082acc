"""`classify` on dense polynomials with one large Gram block: python -m tests.benchmarks.gram

Arguments choose rows by number. Each time includes the check, which is then timed again alone.
"""

import json
import sys
import time

import sonccert

PROBLEMS = [
    (126, "(a + b + c + d + e + 1)^8 + a^8 + b^8 + c^8 + d^8 + e^8 + 1"),
    (126, "(a + b + c - d - e - 1)^8 + " + " + ".join(f"({x}^4 - 1)^2" for x in "abcde")),
    (210, "(a + b + c + d + e + f + 1)^8 + a^8 + b^8 + c^8 + d^8 + e^8 + f^8 + 1"),
    (
        84,
        "a^4*b^2 + a^2*b^4 + 1 - 3*a^2*b^2 + c^6 + d^6 + e^6 + f^6"
        " + (a^6 + b^6)/1000 + (a + b + c + d + e + f + 1)^6/10^6",
    ),
]

if __name__ == "__main__":
    print("| monomials | SOS | seconds | check, s | squares | JSON, kB |")
    print("| --- " * 6 + "|")
    for row in map(int, sys.argv[1:]) if sys.argv[1:] else range(len(PROBLEMS)):
        order, text = PROBLEMS[row]
        start = time.process_time()
        result = sonccert.classify(text, time_limit=300)
        saved = result.to_json()
        middle = time.process_time()
        assert sonccert.verify(result)
        print(
            f"| {order} | {result.is_sos} | {middle - start:.1f} "
            f"| {time.process_time() - middle:.1f} | {len(json.loads(saved).get('squares') or ())} "
            f"| {len(saved) // 1000} |",
            flush=True,
        )
