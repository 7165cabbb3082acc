"""Proofs of statements: reductions lead to polynomial goals, and engines prove those."""
