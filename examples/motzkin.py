"""Motzkin's polynomial is no sum of squares, but it is one in the cubes of its variables."""

import sonccert

motzkin = "x^4*y^2 + x^2*y^4 + 1 - 3*x^2*y^2"

result = sonccert.classify(motzkin)
print(f"SONC: {result.is_sonc}, SOS: {result.is_sos}")
print("f(x^3, y^3) =", sonccert.prove(motzkin, lift=True).to_sympy())
