"""Lower bounds under constraints, each with a proof: for size, and where there is room to spare."""
