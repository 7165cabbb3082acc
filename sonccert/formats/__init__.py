"""Saved files. Every version is read into the same objects, and nothing read is trusted."""
