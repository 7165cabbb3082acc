"""The search for a minimum: low points from above, and certified bounds from below."""
