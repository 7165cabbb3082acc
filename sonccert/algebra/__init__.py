"""Exact arithmetic: polynomials, linear algebra and radicals."""
