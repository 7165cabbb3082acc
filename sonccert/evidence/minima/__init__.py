"""What is claimed of a minimum or a maximum."""
