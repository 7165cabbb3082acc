"""Bounds on boxes, which improve as the boxes are split."""
