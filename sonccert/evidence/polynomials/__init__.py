"""What is claimed of one polynomial: a bound, and whether it is SONC and SOS."""
