"""Local search: counterexamples, zeros and low points.

A search begins at the points of `grid`, and descends by `newton`. That sees a `problem` through
`tangent`, or one polynomial through `logarithmic`. Under hypotheses, its end is made exact by
`rounding`, with the help of `equations` and `recognition`, or else by `isolation` or `algebraic`.
`counterexamples`, `lowest` and `equality` put these together. For one polynomial `rational` does,
and there any rounding is allowed that keeps the signs.
"""
