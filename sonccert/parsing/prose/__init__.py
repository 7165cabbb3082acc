"""Words around formulas: tokens to pieces, pieces to propositions, and those to an outline."""
