"""For which rate constants has the dual phosphorylation cycle only one steady state?

Feliu, Kaihnsa, de Wolff and Yürük (*The kinetic space of multistationarity in dual
phosphorylation*) reduce this to the sign of a polynomial on a hexagon, whose middle term is
negative. Cai, Himmelmann and Ostermann (*Empirically exploring the space of monostationarity in
dual phosphorylation*; github.com/matthiashimmelmann/CRNHexagon) compare its 16 pure covers on
random rate constants. This repeats their comparison, and adds weighted covers.
"""

import sys

import numpy as np

import sonccert

A = "(k3*k12 - k6*k9)"
B = "((K2 + K3)*k3*k12 - (K1 + K4)*k6*k9)"
HEXAGON = f"""
    K1^3*K3^2*k6^3*k12^2 + K1^2*K2*K3^2*k3*k6^2*k12^2*x1 + K1^2*K2*K3*K4*k3*k6^2*k9*k12*x1^2
    + K1^2*K3^2*k6^3*k12^2*x3 + 2*K1^2*K2*K3*k3*k6^2*k12^2*x1*x3
    + K1*K2*K3*k3*k6*k12*{B}*x1^2*x3
    + 2*K1*K2*K3*K4*k3^2*k6*k9*k12*x1^3*x3 + K1*K2^2*K4*k3^2*k6*k9^2*x1^4*x3
    + {A}*(K1*K2*K3*k3*k6*k12*x1^2 + K2^2*K3*k3^2*k12*x1^3 + K2^2*K4*k3^2*k9*x1^4)*x3^2
"""
PARAMS = "K1, K2, K3, K4, k3, k6, k9, k12"
QUESTION = {"given": [f"{PARAMS} > 0", f"{A} > 0"], "domain": "positive"}


def draw(count):
    """Their samples: twelve rate constants, uniform in (0, 1), kept where A > 0 and B < 0."""
    k = dict(enumerate(np.random.default_rng(0).random((12, count)), 1))
    values = {f"K{i}": (k[3 * i - 1] + k[3 * i]) / k[3 * i - 2] for i in (1, 2, 3, 4)}
    values |= {f"k{i}": k[i] for i in (3, 6, 9, 12)}
    a = k[3] * k[12] - k[6] * k[9]
    b = (values["K2"] + values["K3"]) * k[3] * k[12] - (values["K1"] + values["K4"]) * k[6] * k[9]
    return {name: column[(a > 0) & (b < 0)] for name, column in values.items()}


if __name__ == "__main__":
    samples = draw(int(sys.argv[1]) if sys.argv[1:] else 500_000)
    pure = sonccert.conditions(HEXAGON, PARAMS, **QUESTION, covers="pure")
    print(f"{len(pure.covers)} pure covers, on {len(samples['K1']):,} samples:")
    for place, share in pure.rank(samples):
        print(f"  cover {place + 1:2} certifies {share:.2%}")
    print(f"Their union certifies {pure.holds(samples).mean():.2%}.")

    # These covers are chosen without a look at the samples.
    best = sonccert.conditions(HEXAGON, PARAMS, **QUESTION)
    print(
        f"The union of {len(best.covers)} good covers certifies {best.holds(samples).mean():.2%}."
    )
