"""Evidence that a polynomial is not SONC, or has no SONC bound."""
