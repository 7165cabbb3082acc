"""Exact, readable proofs of polynomial inequalities."""
