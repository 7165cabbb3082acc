"""Many jobs at once, on this machine's cores or on a Dask cluster."""

from sonccert.batch.runs import Summary, results, run

__all__ = ["Summary", "results", "run"]
