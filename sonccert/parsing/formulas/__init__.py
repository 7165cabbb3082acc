"""From the tokens of one formula to an expression."""
