"""Points, convex hulls and their lattice points."""
