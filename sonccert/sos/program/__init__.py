"""The one program of squares: Σ weight·σ + Σ number·polynomial = target, each σ a sum of squares.

`bases` lists monomials, `assembly` makes the linear equations, `signs` splits the blocks, and
`faces` cuts them down. Two solvers share those. `tight` is dense and very accurate, for identities
with no room to spare. `equations` is sparse, for large programs and for an objective, and
`rounding` makes that exact. `sections` and `joint` add unknown coefficients, `entropy` circuits.
"""
