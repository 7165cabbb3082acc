"""What is claimed about unknown coefficients."""
