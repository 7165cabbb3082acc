"""Circuits, with multiples of the constraints."""
