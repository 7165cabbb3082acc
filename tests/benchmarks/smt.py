"""z3 on the reference statements: SONCCERT_DATA=... python -m tests.benchmarks.smt

It is asked whether the hypotheses, the conditions for being defined and the negated goal can hold
together. A root is a new variable with an equation. z3 gives no proof that can be read.
"""

import functools
import math
import operator

import sympy
import z3

from tests.benchmarks.inequalities import LIMIT, difference, rows
from tests.benchmarks.timing import timed

RELATIONS = {">=": operator.ge, "<=": operator.ge, ">": operator.gt, "<": operator.gt}
RELATIONS |= {"==": operator.eq, "!=": operator.ne}


def decide(row):
    solver = z3.Solver()

    @functools.cache
    def root(base, degree):
        name = z3.FreshReal()
        solver.add(name >= 0, math.prod([name] * degree) == term(base))
        return name

    def term(e):
        if e.is_Symbol:
            return z3.Real(e.name)
        if e.is_Rational:
            return z3.Q(e.p, e.q)
        if e.is_Pow:
            base = term(e.base) if e.exp.q == 1 else root(e.base, e.exp.q)
            if e.exp < 0:
                solver.add(base != 0)
            power = math.prod([base] * abs(e.exp.p))
            return power if e.exp > 0 else 1 / power
        parts = list(map(term, e.args))
        if isinstance(e, sympy.Abs):
            return z3.If(parts[0] >= 0, parts[0], -parts[0])
        combine = {
            sympy.Add: operator.add,
            sympy.Mul: operator.mul,
            sympy.Min: lambda a, b: z3.If(a <= b, a, b),
            sympy.Max: lambda a, b: z3.If(a >= b, a, b),
        }
        return functools.reduce(combine[e.func], parts)

    def relation(text):
        sign, e = difference(text)
        return RELATIONS[sign](term(e), 0)

    solver.add(*map(relation, row["given"]), z3.Not(relation(row["goal"])))
    return str(solver.check())


if __name__ == "__main__":
    settled = 0
    for row in (statements := rows("inequalities.jsonl", 1)):
        seconds, answer, _ = timed(functools.partial(decide, row), LIMIT)
        print(f"{row['id']} {answer} {seconds:.3f}", flush=True)
        settled += answer == ("unsat" if row["holds"] else "sat")
    print(f"z3 {z3.get_version_string()} settles {settled} of {len(statements)}")
