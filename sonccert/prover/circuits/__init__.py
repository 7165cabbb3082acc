"""Theorem 3 for the circuits of any proof."""
