"""Sums of weights times squares that add up to zero, with no room to spare."""
