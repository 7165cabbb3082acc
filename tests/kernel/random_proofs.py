"""Random statements with random attempts at proofs, of which the checker accepts a fair share."""

import random
from fractions import Fraction

from sonccert.kernel import expressions as ex
from sonccert.kernel import rules
from sonccert.kernel.checker import check_proofs
from sonccert.kernel.faults import Fault
from sonccert.kernel.formulas import ARITY, Compound, relations, sides
from sonccert.kernel.relations import Relation
from sonccert.kernel.sequent import opening
from sonccert.kernel.statement import make_claim

COMPARISONS = (">=", ">", "<=", "<", "=", "!=")
NUMBERS = [Fraction(x) for x in ("0", "1", "2", "3", "-1", "-2", "1/2", "-3/2")]
EXPONENTS = [Fraction(x) for x in ("2", "2", "3", "-1", "-2", "0", "1/2", "1/2", "1/3", "-3/2")]
PIECEWISE = ("abs", "min", "max", "total_quotient")
SWAP = {"x": "y", "y": "x"}


def expression(rng, depth, leaves=None):
    """A tree over x and y, or over the given leaves."""
    leaves = leaves or [ex.variable("x"), ex.variable("y")]
    if depth == 0 or rng.random() < 0.15:
        return rng.choice(leaves) if rng.random() < 0.8 else ex.constant(rng.choice(NUMBERS))
    a, b, c = (expression(rng, depth - 1, leaves) for _ in range(3))
    several = [a, b, c][: rng.choice((2, 2, 3))]
    return rng.choice(
        [
            *(ex.add(several), ex.add([a, ex.negative(b)]), ex.multiply(several)) * 2,
            *(ex.power(a, rng.choice(EXPONENTS)) for _ in range(3)),
            *(ex.negative(a), ex.divide(a, b), ex.absolute(a)),
            ex.Expression("total_quotient", (a, b)),
            rng.choice((ex.minimum, ex.maximum))(several),
        ]
    )


def respelt(rng, e):
    """An expression with the same expansion."""
    operands = [respelt(rng, operand) for operand in e.operands]
    if e.kind in ("sum", "product", "min", "max"):
        rng.shuffle(operands)
        return ex.multiply(operands) if e.kind == "product" else ex.Expression(e.kind, (*operands,))
    if e.kind == "abs" and rng.random() < 0.4:
        return ex.square_root(ex.power(ex.negative(*operands), 2))
    if e.is_root and rng.random() < 0.3:
        return ex.power(ex.power(*operands, e.number / 2), 2)
    return ex.rewriter(dict(zip(e.operands, operands, strict=True)))(e)


def _statement(rng):
    given = [
        Relation(
            expression(rng, rng.choice((0, 1, 2))), rng.choice(COMPARISONS), expression(rng, 0)
        )
        if rng.random() < 0.4
        else Relation(expression(rng, rng.choice((0, 1))), rng.choice(COMPARISONS[:4]))
        for _ in range(rng.randrange(3))
    ]
    leaves = [ex.variable("x"), *(respelt(rng, r.difference) for r in given * 2)]
    f = expression(rng, 2, leaves)
    if rng.random() < 0.4:
        given += [r.rewritten(ex.renamer(SWAP)) for r in given]
        f = ex.add([f, ex.renamer(SWAP)(f)])
    goal = Relation(f, rng.choice(COMPARISONS))
    if rng.random() < 0.3:
        atoms = [*given, Relation(ex.variable("x"), ">"), Relation(ex.variable("y"), ">")]
        given = [*given[:1], _formula(rng, atoms, 2)]
        goal = _formula(rng, [*atoms, goal], rng.randrange(3))
    return make_claim(("x", "y"), (goal,), given)


def _formula(rng, atoms, depth):
    if depth == 0 or rng.random() < 0.2:
        atom = rng.choice(atoms)
        return atom if rng.random() < 0.7 else atom.negated
    connective = rng.choice(list(ARITY))
    count = ARITY[connective] or rng.choice((0, 2, 2, 2, 3))
    return Compound(connective, tuple(_formula(rng, atoms, depth - 1) for _ in range(count)))


def _parts(sequent):
    written = sides(*sequent.facts, sequent.goal)
    return [*ex.subexpressions(*written), *map(ex.variable, sequent.definitions.values)]


def _circuit(rng, parts):
    a, b = (rng.choice(parts) for _ in range(2))
    outer = (ex.scaled(rng.choice((1, 2, 4)), [ex.power(a, 2)]), ex.power(b, 2))
    inner = ex.scaled(rng.choice((-3, -2, 2, 4)), [a, b])
    return rules.MeanInequality(outer, inner, (Fraction(1, 2),) * 2)


def _step(rng, sequent, depth):
    parts = _parts(sequent)
    match rng.randrange(9):
        case 0:
            return rules.Definition(f"t{len(sequent.definitions.values)}", rng.choice(parts))
        case 1:
            return rules.Symmetry(SWAP, rng.choice("xy"), rng.random() < 0.5)
        case 2 if depth:
            claim = Relation(respelt(rng, rng.choice(parts)), rng.choice((">=", ">=", "!=", "<=")))
            proof = _proof(rng, sequent.showing(claim), depth - 1)
            return rules.Lemma(claim, proof, (SWAP,) * rng.randrange(2))
        case 3:
            return _circuit(rng, parts)
        case 4:
            return rules.Contradiction(rng.random() < 0.8)
        case 5:
            return rules.Forgetting(tuple(r for r in sequent.facts if rng.random() < 0.3))
        case 6 if depth and (atoms := list(relations(*sequent.formulas))):
            claim = _formula(rng, atoms, rng.randrange(2))
            proof = _proof(rng, sequent.showing(claim), depth - 1)
            return rules.Lemma(claim, proof, (SWAP,) * rng.randrange(2))
    foldable = [e for e in parts if e.kind in PIECEWISE]
    return rules.Unfolding(rng.choice(foldable), rng.randrange(2)) if foldable else None


def _proof(rng, sequent, depth, steps=()):
    steps = list(steps)
    sequent = sequent.after(*steps)
    for _ in range(rng.choice((0, 0, 1, 2))):
        if (step := _step(rng, sequent, depth)) is not None:
            steps.append(step)
            sequent = sequent.after(step)
    if depth and rng.random() < 0.4:
        e = rng.choice(_parts(sequent))
        foldable = [e for e in _parts(sequent) if e.kind in PIECEWISE]
        relation, unfoldings = Relation(e, rng.choice(COMPARISONS)), [(), ()]
        if foldable:
            unfoldings = [[rules.Unfolding(e := foldable[-1], choice)] for choice in (0, 1)]
            relation = unfoldings[0][0].needs[0]
        elif atoms := list(relations(*sequent.formulas)):
            relation = rng.choice(atoms)
        branches = [
            _proof(rng, sequent.knowing(fact), depth - 1, first_steps)
            for fact, first_steps in zip((relation, relation.negated), unfoldings, strict=True)
        ]
        return rules.Proof(tuple(steps), rules.Cases(relation, *branches))
    if sequent.formulas and rng.random() < 0.7:
        return rules.Proof(tuple(steps), rules.Deduction(rng.choice(sequent.formulas)))
    named = {value: ex.variable(name) for name, value in sequent.definitions.values.items()}
    total = respelt(rng, ex.rewriter(named)(sequent.goal.difference))
    if rng.random() < 0.7:
        return rules.Proof(tuple(steps), rules.Identity(total))
    multiplier = rng.choice(_parts(sequent))
    return rules.Proof(tuple(steps), rules.Identity(ex.multiply([total, multiplier]), multiplier))


def accepted(seed, attempts):
    """The verdicts among so many attempts that pass the checker."""
    rng = random.Random(seed)
    for _ in range(attempts):
        statement = _statement(rng)
        proof = _proof(rng, opening(statement)[0], 2)
        try:
            check_proofs(statement, (proof,))
        except Fault:
            continue
        yield rules.Verdict(statement, "proved", (proof,))
