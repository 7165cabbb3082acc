"""Random claims as nested tuples, their truth by plain arithmetic, and printers for each syntax."""

import operator
from dataclasses import dataclass
from fractions import Fraction

from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.formulas import truth
from sonccert.kernel.relations import Relation

NAMES = "xyz"
COMPARISONS = {">=": operator.ge, ">": operator.gt, "<=": operator.le, "<": operator.lt}
COMPARISONS |= {"=": operator.eq, "!=": operator.ne}
OPERATIONS = COMPARISONS | {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda a, b: a / b if b else Fraction(0),
    "^": operator.pow,
    "negative": operator.neg,
    "abs": abs,
    "max": max,
    "not": operator.not_,
    "and": lambda a, b: a and b,
    "or": lambda a, b: a or b,
    "implies": lambda a, b: b or not a,
    "iff": operator.eq,
}
LEVELS = {"iff": 1, "implies": 2, "or": 3, "and": 4, "not": 5, **dict.fromkeys(COMPARISONS, 6)}
LEVELS |= {"+": 7, "-": 7, "*": 8, "/": 8, "negative": 7, "^": 10, "abs": 11, "max": 11}


def random_term(generator, depth, kinds):
    if not depth or generator.random() < 0.2:
        return generator.choice([*NAMES, *NAMES, 1, 2, 3])
    kind, first = generator.choice(kinds), random_term(generator, depth - 1, kinds)
    if kind in ("negative", "abs"):
        return kind, first
    second = generator.randint(2, 3) if kind == "^" else random_term(generator, depth - 1, kinds)
    return kind, first, second


def random_claim(generator, depth=3, divides=False):
    """Each comparison has a variable, so that no system takes it for one of natural numbers."""
    if not depth or generator.random() < 0.15:
        kinds = ["+", "-", "*", "^", "negative", "abs", "max", *["/"] * 2 * divides]
        left, right = (random_term(generator, 2, kinds) for _ in range(2))
        return generator.choice(list(COMPARISONS)), ("+", left, generator.choice(NAMES)), right
    kind = generator.choice(["not", "and", "or", "implies", "iff"])
    return kind, *(random_claim(generator, depth - 1, divides) for _ in range(2 - (kind == "not")))


def random_point(generator, names=NAMES):
    return {name: Fraction(generator.randint(-4, 4), generator.choice([1, 1, 2])) for name in names}


def value(tree, point):
    if not isinstance(tree, tuple):
        return Fraction(point.get(tree, tree))
    return OPERATIONS[tree[0]](*(value(part, point) for part in tree[1:]))


def truths(formulas, point):
    at = Evaluator(point)
    return [truth(f, lambda g: at.holds(g) if isinstance(g, Relation) else None) for f in formulas]


def holds(claim, point):
    """Whether what was read is true at the point."""
    return not all(truths(claim.given, point)) or all(truths(claim.goals, point))


@dataclass
class Syntax:
    """`forms` are format strings. One that begins with a name and a bracket needs no others."""

    forms: dict
    whole: str = "{}"
    comparison: str = "{}"
    levels: tuple = ()
    divides: bool = False

    def level(self, tree):
        return dict(LEVELS, **dict(self.levels))[tree[0]] if isinstance(tree, tuple) else 12

    def written(self, tree, lowest=0):
        """With no more brackets than precedence needs."""
        if not isinstance(tree, tuple):
            return str(tree)
        kind, level = tree[0], self.level(tree)
        form = self.forms.get(kind, f"{{}} {kind} {{}}")
        left, right = level + (kind in ("implies", "iff", "^", "negative")), level + 1
        if kind == "implies":
            right = level
        if level == 11:
            left = right = 0 if "({" in form or "[{" in form or "|" in form else 12
        text = form.format(*map(self.written, tree[1:], (left, right)))
        text = self.comparison.format(text) if kind in COMPARISONS else text
        return f"({text})" if level < lowest else text

    def text(self, tree):
        return self.whole.format(self.written(tree))


PLAIN = {"negative": "-{}", "^": "{}^{}", "abs": "abs({})", "max": "max({}, {})", "not": "not {}"}
LATEX = PLAIN | {">=": r"{} \ge {}", "<=": r"{} \leq {}", "!=": r"{} \ne {}", "*": r"{} \cdot {}"}
LATEX |= {"abs": r"\left|{}\right|", "max": r"\max({}, {})"}
SIGNS = {"not": "¬ {}", "and": "{} ∧ {}", "or": "{} ∨ {}", "implies": "{} → {}", "iff": "{} ↔ {}"}
SIGNS |= {">=": "{} ≥ {}", "<=": "{} ≤ {}", "!=": "{} ≠ {}"}
CALLS = {"and": "And", "or": "Or", "implies": "Implies", "iff": "Equivalent", "=": "Eq", "!=": "Ne"}
SYNTAXES = {
    "words": Syntax(PLAIN),
    "ASCII": Syntax(PLAIN | {"implies": "{} -> {}", "iff": "{} <-> {}", "or": r"{} \/ {}"}),
    "Unicode": Syntax(PLAIN | SIGNS),
    "LaTeX": Syntax(
        LATEX
        | {"not": r"\neg {}", "and": r"{} \land {}", "or": r"{} \lor {}"}
        | {"implies": r"{} \Rightarrow {}", "iff": r"{} \iff {}"},
        whole=r"\[ {} \]",
    ),
    "prose": Syntax(LATEX, whole="Let $x, y, z$ be reals. Prove that {}.", comparison="${}$"),
    "SymPy": Syntax(
        PLAIN | {kind: name + "({}, {})" for kind, name in CALLS.items()} | {"not": "Not({})"},
        levels=tuple(dict.fromkeys([*CALLS, "not"], 11).items()),
    ),
    "Lean": Syntax(
        PLAIN | SIGNS | {"abs": "|({})|", "max": "max {} {}"},
        whole="theorem t (x y z : ℝ) : {} := by sorry",
        divides=True,
    ),
    "Rocq": Syntax(
        PLAIN
        | {"not": "~ {}", "and": r"{} /\ {}", "or": r"{} \/ {}", "implies": "{} -> {}"}
        | {"iff": "{} <-> {}", "!=": "{} <> {}", "abs": "Rabs ({})", "max": "Rmax ({}) ({})"},
        whole="Goal forall x y z : R, {}.",
        levels=(("implies", 1), ("iff", 2)),
        divides=True,
    ),
}
