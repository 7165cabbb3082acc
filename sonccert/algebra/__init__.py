"""Exact algebra for the search and for the other evidence. The kernel uses none of it."""
