"""Claims with unknown coefficients, as sums of circuits, squares and multiples of the facts."""
