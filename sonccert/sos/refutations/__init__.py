"""Evidence that a polynomial is not a sum of squares."""
