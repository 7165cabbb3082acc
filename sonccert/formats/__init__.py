"""Saved files. Every version is read into the same objects, and nothing read is trusted.

`fields` gives typed access to the JSON, and `files` has what all kinds of file share. `expressions`
and `proofs` are their parts. Each other module writes and reads one kind of result.
"""
