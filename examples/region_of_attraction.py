"""A certified region of attraction of the time-reversed Van der Pol oscillator, with its picture.

First a Lyapunov function V that falls on a disc. Then the greatest level below which it falls at
every point but the origin. The set V < level is invariant, and its trajectories tend to the origin.
"""

import importlib.util

import numpy as np
import sympy

from sonccert import find, template

x, y, level = sympy.symbols("x y level")
field = sympy.Matrix([-y, x + (x**2 - 1) * y])
square = x**2 + y**2


def rate(function):
    return sympy.expand(sympy.Matrix([function]).jacobian([x, y]).dot(field))


V = template([x, y], [2, 4])
lyapunov = find([square <= V, (rate(V) <= -square, [square <= sympy.Rational(9, 4)])])
V = lyapunov.subs(V)
print("V =", V)

# "V falls where V < level" has the unknown in its hypothesis, so it is turned round.
region = find([(level <= V, [rate(V) >= 0, square > 0])], [level], maximize=level)
print(f"{region.finding}: the level {float(region.value)} is proved,", end=" ")
print(f"and none above {float(region.bound)} will do")

if importlib.util.find_spec("matplotlib"):
    from matplotlib.figure import Figure

    grid = np.meshgrid(np.linspace(-3, 3, 400), np.linspace(-3, 3, 400))
    across, up, height, slope = (sympy.lambdify([x, y], e)(*grid) for e in (*field, V, rate(V)))
    figure = Figure(figsize=(4.6, 4.6), layout="constrained")
    axes = figure.add_subplot(xlabel="$x$", ylabel="$y$", xlim=(-3, 3), ylim=(-3, 3))
    axes.contourf(*grid, slope, [0, np.inf], colors=["#f3b27a"], alpha=0.6)
    axes.contourf(*grid, height, [0, float(region.value)], colors=["#3375b0"], alpha=0.6)
    axes.streamplot(*grid, across, up, color="0.3", linewidth=0.5, arrowsize=0.7)
    axes.set_title("blue: certified to converge; orange: $V$ does not fall", fontsize=10)
    figure.savefig("region_of_attraction.png", dpi=110)
