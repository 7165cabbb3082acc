"""Proofs of statements with hypotheses, fractions and roots: the rules, and their checker."""
