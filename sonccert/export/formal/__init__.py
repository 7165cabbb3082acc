"""What Rocq and Lean share: a checked proof as a script that leaves nothing to a search.

`steps` turns the checker's explicit steps into a `script`, which each assistant only prints. The
lemmas and tactics that a script cites are in both assistants' `theory`, under the same names.
"""
