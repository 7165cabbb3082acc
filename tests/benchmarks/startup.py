"""The whole process, from start to exit, beside `python -c "import sympy"`."""

import statistics
import subprocess
import sys
import time
from pathlib import Path

SONCCERT = str(Path(sys.executable).with_name("sonccert"))
NESBITT = "a/(b + c) + b/(c + a) + c/(a + b) >= 3/2"
COMMANDS = {
    'python -c "import sympy"': [sys.executable, "-c", "import sympy"],
    "sonccert --help": [SONCCERT, "--help"],
    'sonccert prove "x^4 + y^4 + 1 >= 2*x*y"': [SONCCERT, "prove", "x^4 + y^4 + 1 >= 2*x*y"],
    "sonccert prove, of Nesbitt's inequality": [SONCCERT, "prove", NESBITT, "--given", "a,b,c > 0"],
}


def seconds(command):
    start = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def main():
    rounds = [list(map(seconds, COMMANDS.values())) for _ in range(16)]
    # The first round compiles and warms the caches.
    medians = [statistics.median(times) for times in zip(*rounds[1:], strict=True)]
    print("| command | median seconds | times the import |\n| --- | ---: | ---: |")
    for name, median in zip(COMMANDS, medians, strict=True):
        print(f"| `{name}` | {median:.3f} | {median / medians[0]:.2f} |")


if __name__ == "__main__":
    main()
