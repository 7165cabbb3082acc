"""Squares of any length from Gram matrices."""
