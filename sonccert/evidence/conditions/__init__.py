"""What is claimed of a condition on parameters."""
