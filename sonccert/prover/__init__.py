"""Strategy: which step is tried, in what order, on what share of the time."""
