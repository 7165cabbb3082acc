"""The `sonccert` command."""

from sonccert.cli.entry import main

__all__ = ["main"]
