"""When an inequality is an equation: the claim, what a proof says of it, and the checker."""
