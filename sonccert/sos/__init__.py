"""Sums of squares: from mediated graphs, from the lift and from Gram matrices."""
