"""A second checker of proofs by rules, for tests. It follows the manual, and shares no code.

It reads the JSON with Python's `ast`. In place of expanding, it compares values at a few points in
mpmath, where the root of a negative number is complex.
"""

import ast
import itertools
import random
import re
from fractions import Fraction
from functools import reduce

import mpmath

ANY = {-1, 0, 1}
SIGNS = {"GtE": {0, 1}, "Gt": {1}, "LtE": {-1, 0}, "Lt": {-1}, "Eq": {0}, "NotEq": {-1, 1}}
OPERATORS = {"Add": "+", "Sub": "-", "Mult": "*", "Div": "/", "Pow": "**"}
ZERO, ONE = Fraction(0), Fraction(1)
FALSE = ("relation", ZERO, frozenset({1}))
POINTS = 6


def name(text):
    return text if re.fullmatch(r"[A-Za-z_]\w*", text, re.ASCII) else f"_{text.encode().hex()}"


def read(text):
    """Numbers, names and tuples: (operator, *operands), or ("relation", difference, signs)."""
    text = re.sub(r"`((?:[^`]|``)*)`", lambda found: name(found[1].replace("``", "`")), text)
    return _tree(ast.parse(text, mode="eval").body)


def _tree(node):
    match node:
        case ast.Constant(value):
            return Fraction(value)
        case ast.Name(identifier):
            return identifier
        case ast.UnaryOp(_, operand):
            return _folded("-", ZERO, _tree(operand))
        case ast.BinOp(left, operator, right):
            return _folded(OPERATORS[type(operator).__name__], _tree(left), _tree(right))
        case ast.Compare(left, [comparison], [right]):
            signs = frozenset(SIGNS[type(comparison).__name__])
            return "relation", ("-", _tree(left), _tree(right)), signs
        case ast.Call(ast.Name("sqrt"), [base]):
            return "**", _tree(base), Fraction(1, 2)
        case ast.Call(ast.Name(function), operands):
            return function, *map(_tree, operands)
    raise AssertionError(ast.dump(node))


def _folded(operator, left, right):
    if isinstance(left, Fraction) and isinstance(right, Fraction) and operator in "-/":
        return left - right if operator == "-" else left / right
    return operator, left, right


def put(tree, table):
    """The tree with each part that is a key of the table replaced, the inner ones first."""
    if isinstance(tree, frozenset | Fraction):
        return tree
    if tree in table:
        return table[tree]
    if isinstance(tree, str):
        return tree
    return tree[0], *(put(part, table) for part in tree[1:])


def value(e, point):
    if isinstance(e, Fraction):
        return mpmath.mpf(e.numerator) / e.denominator
    if isinstance(e, str):
        return random.Random(f"{e} {point}").uniform(-3 if point % 2 else 0, 3) + mpmath.mpf(0)
    operator, (x, *others) = e[0], [value(part, point) for part in e[1:]]
    match operator, others:
        case "+" | "-", [y]:
            return x + y if operator == "+" else x - y
        case "*", [y]:
            return x * y
        case "/" | "total_quotient", [y]:
            return x / y if abs(y) > 1e-80 else mpmath.nan if operator == "/" else 0
        case "**", [y]:
            return x**y if x or y >= 0 else mpmath.nan
        case "abs", []:
            return abs(x)
    return {"min": min, "max": max}[operator](x, *others, key=mpmath.re)


def ratio(left, right):
    """The constant by which the left is the right, or None. Where both are 0, that is 1."""
    pairs = [(value(left, point), value(right, point)) for point in range(POINTS)]
    pairs = [(x, y) for x, y in pairs if not mpmath.isnan(x + y)]
    scale = next((x / y for x, y in pairs if abs(y) > 1e-80), 1)
    is_constant = all(abs(x - scale * y) <= 1e-70 * (1 + abs(x)) for x, y in pairs)
    return mpmath.re(scale) if is_constant and abs(scale) > 1e-70 else None


def equal(left, right):
    return (scale := ratio(left, right)) is not None and abs(scale - 1) < 1e-70


def signs(e, facts):
    """The evident signs. It asserts that e is evidently defined."""
    found = _signs_as_written(e, facts)
    for _, difference, allowed in facts:
        if found and (scale := ratio(e, difference)) is not None:
            found &= {s if scale > 0 else -s for s in allowed}
    return found


def _signs_as_written(e, facts):
    if isinstance(e, Fraction | str):
        return set(ANY) if isinstance(e, str) else {(e > 0) - (e < 0)}
    operator, parts = e[0], [signs(part, facts) for part in e[1:]]
    if operator == "**":
        assert e[2].denominator == 1 or -1 not in parts[0], f"a negative base in {e}"
        assert e[2] >= 0 or 0 not in parts[0], f"a denominator may be 0 in {e}"
        return {s ** abs(e[2].numerator) for s in parts[0]}
    assert operator != "/" or 0 not in parts[1], f"a denominator may be 0 in {e}"
    if operator == "-":
        operator, parts[1] = "+", {-s for s in parts[1]}
    if operator == "+":
        return {u for s, t in itertools.product(*parts) for u in (ANY if s * t < 0 else [s or t])}
    combine = {"abs": abs, "min": min, "max": max}.get(operator, lambda s, t: s * t)
    return {combine(*choice) for choice in itertools.product(*parts)}


def negated(f):
    if f[0] == "relation":
        return "relation", f[1], frozenset(ANY - f[2])
    return f[1] if f[0] == "Not" else ("Not", f)


def truth(f, known):
    """True, False or None, by what is known word for word."""
    if negated(f) in known or f in known:
        return negated(f) not in known
    if f[0] == "relation":
        return None
    values = [truth(part, known) for part in f[1:]]
    if f[0] == "Equivalent":
        return None if None in values else values[0] == values[1]
    if f[0] in ("Not", "Implies") and values[0] is not None:
        values[0] = not values[0]
    decisive = f[0] != "And"
    return decisive if decisive in values else None if None in values else not decisive


def parts(f):
    """The formula as a conjunction, with negations moved inwards where that gives one."""
    if f[0] == "And":
        return [x for part in f[1:] for x in parts(part)]
    if f[0] == "Not" and f[1][0] in ("relation", "Not"):
        return parts(negated(f[1]))
    if f[0] == "Not" and f[1][0] in ("Or", "Implies"):
        first, *others = f[1][1:] or [FALSE]
        first = first if f[1][0] == "Implies" else negated(first)
        return parts(("And", first, *map(negated, others)))
    return [f]


def conditions(tree):
    if not isinstance(tree, tuple):
        return []
    found = [condition for part in tree[1:] for condition in conditions(part)]
    if tree[0] == "**" and tree[2].denominator > 1:
        found.append(("relation", tree[1], frozenset({0, 1})))
    if tree[0] == "/" or (tree[0] == "**" and tree[2] < 0):
        bases = _factors(tree[2] if tree[0] == "/" else tree[1])
        found += [("relation", base, frozenset({-1, 1})) for base in bases]
    return found


def _factors(e):
    if isinstance(e, tuple) and (e[0] in ("*", "/", "**", "abs") or e[:2] == ("-", ZERO)):
        bases = e[1:2] if e[0] == "**" else e[2:] if e[0] == "-" else e[1:]
        return [e, *(factor for base in bases for factor in _factors(base))]
    return [e]


def follow(rules, known, goal, defined):
    """Assert that the rules show the goal, which may have connectives, from what is known."""
    known, defined = [part for f in known for part in parts(f)], dict(defined)
    while goal[0] != "relation":
        if goal[0] in ("Implies", "Or") and goal[1:]:
            supposed = goal[1:2] if goal[0] == "Implies" else map(negated, goal[1:-1])
            known, goal = known + parts(("And", *supposed)), goal[-1]
        elif goal[0] == "Not" and goal[1][0] == "relation":
            goal = negated(goal[1])
        else:
            known, goal = known + parts(negated(goal)), FALSE
    for rule in rules:
        known, goal = _after(rule, known, goal, defined)
    assert goal is None, "the proof has no ending"


def _after(rule, known, goal, defined):
    def spelt(key):
        return spelt_text(rule[key])

    def spelt_text(text):
        return put(read(text), defined)

    facts = [f for f in known if f[0] == "relation"]
    match rule["rule"]:
        case "identity":
            total, multiplier = spelt("total"), spelt("multiplier")
            if 1 not in goal[2] and -1 in goal[2]:
                goal = "relation", ("-", ZERO, goal[1]), {-s for s in goal[2]}
            assert equal(("*", multiplier, goal[1]), total), "the two sides differ"
            allowed, scales = signs(total, facts), signs(multiplier, facts)
            left = {s for s in signs(goal[1], facts) if any(m * s in allowed for m in scales)}
            assert left <= goal[2], "the signs do not give the goal"
            return known, None
        case "cases":
            signs((split := spelt("relation"))[1], facts)
            follow(rule["holds"], [*known, split], goal, defined)
            follow(rule["fails"], [*known, negated(split)], goal, defined)
            return known, None
        case "deduction":
            premise = spelt("premise")
            assert premise in known
            others = {*known, negated(goal), negated(FALSE)} - {premise}
            assert truth(premise, others) is False, "the deduction does not follow"
            return known, None
        case "definition":
            signs(meaning := spelt("value"), facts)
            defined[name(rule["name"])] = meaning
        case "lemma":
            claim, images = spelt("claim"), [_kept(p, facts) for p in rule.get("images", [])]
            follow(rule["proof"], facts if images else known, claim, defined)
            return known + parts(("And", claim, *(put(claim, image) for image in images))), goal
        case "circuit":
            outer, inner = list(map(spelt_text, rule["outer"])), spelt("inner")
            _confirm_mean(outer, inner, list(map(Fraction, rule["weights"])), rule["power"], facts)
            total = ("**", reduce(lambda x, y: ("+", x, y), outer), Fraction(rule["power"]))
            return [*known, ("relation", ("+", total, inner), frozenset({0, 1}))], goal
        case "symmetry":
            moves = _kept(rule["permutation"], facts)
            assert equal(put(goal[1], moves), goal[1]), "the symmetry does not keep the goal"
            first = other = rule["name"]
            while (other := rule["permutation"][other]) != first:
                order = frozenset({-1, 0} if rule["greatest"] else {0, 1})
                facts.append(("relation", put(("-", name(other), name(first)), defined), order))
            return facts, goal
        case "unfolding":
            table = _unfolded(spelt("expression"), rule["choice"], facts)
            return [put(f, table) if f in facts else f for f in known], put(goal, table)
        case "forgetting":
            forgotten = list(map(spelt_text, rule["facts"]))
            return [f for f in known if not any(_same(f, g) for g in forgotten)], goal
        case "contradiction":
            return known + [negated(goal)] * rule["suppose"], FALSE
    return known, goal


def _same(f, g):
    return f[0] == "relation" and f[2] == g[2] and equal(f[1], g[1])


def _kept(permutation, facts):
    assert sorted(permutation) == sorted(permutation.values())
    moves = {name(old): name(new) for old, new in permutation.items()}
    assert all(signs(put(e, moves), facts) <= allowed for _, e, allowed in facts)
    return moves


def _confirm_mean(outer, inner, weights, power, facts):
    assert sum(weights) == 1 and min(weights) > 0 and power > 0
    assert all(-1 not in signs(term, facts) for term in outer)
    shares = [("**", ("abs", ("/", t, w)), w * power) for t, w in zip(outer, weights, strict=True)]
    assert ratio(reduce(lambda x, y: ("*", x, y), shares), ("abs", inner)) >= 1 - 1e-70


def _unfolded(e, choice, facts):
    if e[0] == "total_quotient":
        assert signs(e[2], facts) <= ({0} if choice else {-1, 1})
        return {e: ZERO if choice else ("/", *e[1:])}
    values = [e[1], ("-", ZERO, e[1])] if e[0] == "abs" else list(e[1:])
    chosen, wrong = values.pop(choice), 1 if e[0] == "min" else -1
    assert all(wrong not in signs(("-", chosen, other), facts) for other in values)
    return {e: chosen}


def confirm_rules(document):
    """Assert that the proof in a saved statement holds. It must have no decomposition."""
    goals, given = (list(map(read, document[key])) for key in ("goal", "given"))
    defined_where = conditions(("And", *goals, *given))
    with mpmath.workdps(120):
        for goal, rules in zip(goals, document["proof"], strict=True):
            follow(rules, given + defined_where, goal, {})
