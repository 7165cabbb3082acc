"""The fewest second-order cones for geometric means, p-norms and power cones."""

from sonccert.cones.constraints import (
    geo_mean_constraints,
    pnorm_constraints,
    power_cone_constraints,
)
from sonccert.cones.power import PowerCone, power_cone
from sonccert.cones.representation import ConeRepresentation, cone_representation

__all__ = [
    "ConeRepresentation",
    "PowerCone",
    "cone_representation",
    "geo_mean_constraints",
    "pnorm_constraints",
    "power_cone",
    "power_cone_constraints",
]
