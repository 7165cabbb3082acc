"""The steps for a polynomial with no hypotheses. `strategy` lists them, and `settle` runs them."""
