"""Each engine proves a goal in one identity, or gives up."""
