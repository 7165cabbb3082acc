"""The checker's explicit steps, rule by rule, as a script. `proofs` is the walk."""
