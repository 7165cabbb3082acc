"""Theorems of Lean and Rocq, read as those systems mean them."""
