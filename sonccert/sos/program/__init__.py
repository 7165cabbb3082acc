"""The one program of squares: Σ weight·σ + Σ number·polynomial = target, each σ a sum of squares.

`assembly` makes its linear equations, `signs` splits its blocks, and `faces` cuts them down. Two
solvers share those. `tight` is dense and very accurate, for identities with no room to spare.
`equations` is sparse, for large programs and for an objective, and `rounding` makes that exact.
"""
