"""Conditions on parameters, as a document."""
