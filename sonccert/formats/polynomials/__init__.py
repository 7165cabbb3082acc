"""The keys of version 1, for one polynomial."""
