"""The errors that a caller can meet."""

__all__ = ["InputError", "SolverError", "SonccertError"]


class SonccertError(Exception):
    """Any error raised on purpose. Its message is written for the user."""


class InputError(SonccertError, ValueError):
    """The input cannot be read, has two readings, or is past a limit."""


class SolverError(SonccertError):
    """A solver or an optional package is missing, or failed in a way that leaves no answer."""
