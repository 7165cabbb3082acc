"""Exact algebra for the search and for the other evidence. No verdict rests on it."""
