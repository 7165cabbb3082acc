"""Sums of nonnegative circuits: decompositions, bounds, refutations and counterexamples."""
