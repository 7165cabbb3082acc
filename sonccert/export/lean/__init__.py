"""Results as theorems of Lean 4, about every linearly ordered field."""
