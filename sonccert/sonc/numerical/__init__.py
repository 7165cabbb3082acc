"""The best split of the coefficients among circuits, in floating point."""
