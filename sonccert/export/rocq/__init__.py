"""Results as theorems of Rocq."""
