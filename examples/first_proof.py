"""Prove an inequality, expand the proof with SymPy, and check it again from its saved form."""

import sympy

import sonccert

x, y = sympy.symbols("x y")
result = sonccert.prove(x**4 + y**4 + 1 >= 2 * x * y)
squares = result.to_sympy()
print(squares, "=", sympy.expand(squares))

print(sonccert.verify(result.to_json()).message)

refuted = sonccert.prove(x**4 + y**4 + 1 >= 3 * x * y)
print(
    "With 3 for 2 it fails at", ", ".join(f"{v} = {t}" for v, t in refuted.counterexample.items())
)
