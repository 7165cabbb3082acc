"""Putinar's certificates: the constraints times sums of squares."""
