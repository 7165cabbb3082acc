"""The search for the cases of equality, and for the proof that there are no others."""
