"""Sweep two rate constants of the dual phosphorylation cycle, and plot the verdicts.

Whether the network can have several steady states turns on the sign of a polynomial on the positive
orthant. This is its part on a hexagonal face of the Newton polytope, with the coefficients of
github.com/matthiashimmelmann/CRNHexagon at K1 = K2 = K3 = κ6 = κ9 = κ12 = 1.

Writes sweep.jsonl and sweep.png in the working folder. Needs sonccert[plot].
"""

import json

from matplotlib.figure import Figure

from sonccert import batch

MARKERS = {"proved": "o", "disproved": "x", "undecided": "s", "error": "^"}


def polynomial(k3, K4):
    a, b = k3 - 1, 2 * k3 - 1 - K4
    return (
        f"{K4 * k3**2}*x1^3*x3*({a}*x1*x3 + x1 + 2) + {a * k3}*x1^2*x3^2*({k3}*x1 + 1)"
        f" + ({k3 * b})*x1^2*x3 + {k3 * K4}*x1^2 + {k3}*x1*(2*x3 + 1) + x3 + 1"
    )


jobs = (
    {"id": [k3, K4], "polynomial": polynomial(k3, K4)}
    for k3 in range(2, 7)
    for K4 in range(85, 1300, 100)
)
summary = batch.run(jobs, "sweep.jsonl", defaults={"domain": "nonnegative"})
print(summary)

with open("sweep.jsonl") as lines:
    verdicts = [(result["status"], result["id"]) for result in map(json.loads, lines)]

figure = Figure(figsize=(7, 3.5), layout="constrained")
axes = figure.subplots()
for status in sorted(summary.statuses, reverse=True):
    k3, K4 = zip(*(point for found, point in verdicts if found == status), strict=True)
    axes.scatter(K4, k3, marker=MARKERS[status], label=status)
axes.set(xlabel="$K_4$", ylabel=r"$\kappa_3$", yticks=range(2, 7))
axes.set_title("Is the polynomial nonnegative on the orthant?")
figure.legend(loc="outside right upper")
figure.savefig("sweep.png", dpi=150)
