"""Local search: counterexamples, zeros and low points."""
