"""From tokens to clauses, and which of them are goals, hypotheses and definitions."""
