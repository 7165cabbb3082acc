"""Conditions on parameters: their evidence, the formulas that follow from it, and the checker."""
