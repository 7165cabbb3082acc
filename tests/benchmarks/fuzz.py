"""Seeded inputs with large exponents, many roots and long numbers: does each call end in time?

    python -m tests.benchmarks.fuzz [--count N] [--seed S] [--time-limit T] [--processor-clock]

Each call is made from Python, in a forked process with 4 GB of address space and nothing that could
stop it. It may take a tenth more than its limit plus 2 s. With `--processor-clock` the
limits count the processor's seconds, for a busy machine.
"""

import argparse
import contextlib
import os
import random
import re
import resource
import signal
import sys
import time
import traceback

import sonccert

MEMORY = 4 << 30
EXPONENTS = [2, 3, 4, 7, 12, 40, 101, 300, 1000, 9999, 99999]
ROOTS = [*EXPONENTS, 10**6 + 3, 999999937]
DIGITS = [1, 1, 1, 2, 6, 20, 80, 300, 900]


class Inputs:
    """Sums of a few terms, in which each exponent and each number is large with some chance."""

    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.names = list("abcdefghijkl"[: self.chance.choice([1, 2, 2, 3, 3, 4, 8, 12])])
        self.wildness = self.chance.choice([0.15, 0.4, 0.9])

    def pick(self, options):
        return self.chance.choice(options if self.chance.random() < self.wildness else options[:3])

    def number(self):
        top = self.chance.randint(1, 10 ** self.pick(DIGITS) - 1)
        return self.chance.choice([f"{top}", f"{top}", f"{top}/{self.chance.randint(1, top)}"])

    def monomial(self):
        names = self.chance.sample(self.names, min(len(self.names), self.chance.randint(1, 2)))
        return "*".join(self.chance.choice([x, f"{x}^{self.pick(EXPONENTS)}"]) for x in names)

    def polynomial(self):
        terms = [f"{self.number()}*{self.monomial()}" for _ in range(self.chance.randint(1, 3))]
        return " + ".join([*terms, *[self.number()] * self.chance.randint(0, 1)])

    def term(self, kind):
        p, k, n = self.polynomial(), self.pick(EXPONENTS[:-2]), self.pick(ROOTS)
        return {
            "polynomial": p,
            "power": f"({p})^{k}",
            "root": f"({p})^({self.chance.choice([1, 1, k - 1])}/{n})",
            "square root": f"sqrt({p})",
            "nested root": f"sqrt({self.monomial()} + ({p})^(1/{n}))",
            "quotient": f"{self.monomial()}/({p})^{self.chance.choice([1, 1, k])}",
            "bars": f"abs({p} - {self.monomial()})",
        }[kind]

    def side(self):
        kinds = ["polynomial", "power", "root", "square root", "nested root", "quotient", "bars"]
        own = self.chance.sample(kinds, self.chance.randint(1, 2))
        if self.chance.random() < 0.4:
            term, n = self.term(own[0]), len(self.names)
            turns = (
                {x: self.names[(i + j) % n] for j, x in enumerate(self.names)} for i in range(n)
            )
            return " + ".join(renamed(term, turn) for turn in turns)
        return " + ".join(
            self.term(self.chance.choice(own)) for _ in range(self.pick([1, 2, 3, 8]))
        )

    def call(self):
        """The verb, its text and its hypotheses. Most claims are true, or they would end soon."""
        names, n = self.names, len(self.names)
        constraint = self.chance.choice(
            [
                f"{' + '.join(names)} = {n}",
                f"{'*'.join(names)} = 1",
                f"{' + '.join(f'{x}^{self.pick(EXPONENTS)}' for x in names)} <= {n}",
                f"{self.polynomial()} >= {self.number()}",
            ]
        )
        given = [f"{', '.join(names)} > 0", constraint][: self.chance.choice([1, 2, 2, 2])]
        left, right = self.side(), self.chance.choice([self.side(), self.monomial(), "1"])
        verb = self.chance.choice(["prove"] * 7 + ["minimize", "lower_bound", "classify"])
        if verb == "classify":
            return verb, f"({self.polynomial()})^{self.pick(EXPONENTS)} - {self.monomial()}", []
        if verb != "prove":
            return verb, f"{left} - {self.monomial()}", given
        claims = [f"{left} + ({right})^2 + 1/4 >= {right}", f"{left} >= {self.monomial()}/10^9"]
        return verb, self.chance.choice([*claims, f"{left} >= {right}"]), given


def renamed(text, names):
    return re.sub(r"\b[a-l]\b", lambda name: names[name[0]], text)


def attempt(verb, text, given, limit):
    """The status, or "refused" for an input that is past the limits."""
    try:
        options = {"given": given} if given else {}
        return getattr(sonccert, verb)(text, time_limit=limit, **options).status
    except sonccert.SonccertError:
        return "refused"


def forked(call, limit):
    """The outcome and its seconds. An overrun shows where the call was."""
    reading, writing = os.pipe()
    if (child := os.fork()) == 0:
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
        resource.setrlimit(resource.RLIMIT_CPU, (int(2 * limit) + 6,) * 2)
        signal.signal(signal.SIGPROF, lambda _, frame: traceback.print_stack(frame, limit=12))
        signal.setitimer(signal.ITIMER_PROF, 1.1 * limit + 2)
        start, outcome = time.monotonic(), "crashed"
        try:
            outcome = attempt(*call, limit)
        except BaseException:
            traceback.print_exc(limit=-6)
        os.write(writing, f"{outcome} {time.monotonic() - start}".encode())
        os._exit(0)
    os.close(writing)
    with os.fdopen(reading) as pipe:
        outcome, seconds = (pipe.read() or "died inf").split()
    os.waitpid(child, 0)
    return outcome, float(seconds)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0, help="that of the first input")
    parser.add_argument("--time-limit", type=float, default=2.0)
    parser.add_argument("--processor-clock", action="store_true")
    options = parser.parse_args()
    if options.processor_clock:
        time.monotonic = time.process_time
    with contextlib.suppress(sonccert.SonccertError):
        sonccert.minimize("x^4 + sqrt(x + y) - x*y", given="x^2 + y^2 <= 1, x > 0", time_limit=5)
    allowed, outcomes = 1.1 * options.time_limit + 2, []
    for seed in range(options.seed, options.seed + options.count):
        call = Inputs(seed).call()
        outcomes.append(found := forked(call, options.time_limit))
        if found[0] == "crashed" or found[1] > allowed:
            print(f"seed {seed}: {found[0]} after {found[1]:.1f} s: {str(call)[:300]}", flush=True)
    statuses = [outcome for outcome, _ in outcomes]
    print({status: statuses.count(status) for status in sorted(set(statuses))})
    failed = sum(outcome == "crashed" or seconds > allowed for outcome, seconds in outcomes)
    slowest = max(seconds for _, seconds in outcomes)
    print(f"{failed} of {len(outcomes)} failed. The slowest took {slowest:.1f} s of {allowed:g} s.")
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
