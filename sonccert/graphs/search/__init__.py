"""Exact search for minimal and maximal mediated graphs."""
