"""Binomial squares from mediated graphs."""
