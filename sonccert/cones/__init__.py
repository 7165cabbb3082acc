"""The fewest second-order cones for geometric means, p-norms and power cones."""

from sonccert.cones.representation import ConeRepresentation, cone_representation

__all__ = ["ConeRepresentation", "cone_representation"]
