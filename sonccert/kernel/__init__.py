"""All that must be right for "proved" and "disproved"."""
