"""Proofs of statements, and counterexamples to them, as theorems of Rocq.

Nothing is left to a search. The folder `theory` proves, inside Rocq, that the checker's two methods
are sound: evident signs and multiplying out. The modules here tell them which facts to use.
"""
