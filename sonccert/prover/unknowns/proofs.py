"""Proofs of the claims with values put in: the relaxation's own, or else those of `prove`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from sonccert.algebra.signomials import combination
from sonccert.deadline import Deadline
from sonccert.evidence.leaves import decomposition
from sonccert.evidence.polynomials.certificate import square_power
from sonccert.evidence.unknowns.checker import cone_goals
from sonccert.evidence.unknowns.cones import PolynomialClause, as_polynomials, shows_membership
from sonccert.evidence.unknowns.evidence import Solution
from sonccert.evidence.unknowns.family import Clause, Family
from sonccert.kernel.checker import check_proofs
from sonccert.kernel.circuits import Circuit, Square
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import constant, from_number, rewriter, variable
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.polynomial import Polynomial, collect
from sonccert.kernel.radicals import Number
from sonccert.kernel.rules import Cases, Decomposition, Identity, Lemma, Proof, Verdict
from sonccert.kernel.statement import Claim, Statement
from sonccert.prover.logic import needs_logic
from sonccert.prover.statements import strategy
from sonccert.prover.unknowns.cases import Cut
from sonccert.relaxations.circuits.summands import SignedTerm
from sonccert.relaxations.unknowns.shapes import Shape
from sonccert.relaxations.unknowns.writing import squares_of, written
from sonccert.sos.program.assembly import ExactSum, dense_exponent
from sonccert.sos.program.joint import ExactPoint

# A proof of fewer symbols is left as it is.
_SHORT = 60


def settle_claim(claim: Claim, deadline: Deadline) -> Verdict:
    if isinstance(claim, Statement) and not needs_logic(claim):
        return strategy.settle(claim, deadline)
    from sonccert.prover.logic.strategy import settle

    return settle(claim, deadline)


def holds(claim: Claim, proofs: Sequence[Proof]) -> bool:
    try:
        check_proofs(claim, proofs, second_opinion=False)
    except (Fault, TooLarge):
        return False
    return True


def own_proofs(
    family: Family, cuts: Sequence[Cut], shapes: Sequence[Shape], point: ExactPoint
) -> dict[int, tuple[Proof, ...]]:
    """For each claim, the proofs of its clauses. Where a clause is no goal, they will not do."""
    put_in = rewriter(
        dict(zip(map(variable, family.unknowns), map(constant, point.values), strict=True))
    )
    in_cone = list(cone_goals(family).values())
    solved = iter(zip(shapes, point.sums, strict=True))

    def proof(shape: Shape, exact: ExactSum) -> Proof:
        program, piece = shape.piece.program, shape.piece
        program = replace(program, excess=(put_in(program.excess[0]), program.excess[1]))
        total = combination(zip([*point.values, 1], piece.parts, strict=True))
        return written(replace(shape, piece=replace(piece, program=program)), exact, total)

    found: dict[int, tuple[Proof, ...]] = {}
    for cut in cuts:
        own, source = [next(solved) for _ in cut.pieces], cut.clause.source
        if cut.clause in in_cone and (plain := as_polynomials(cut.clause)):
            leaf = _leaf(family, _polynomial(plain, point.values), plain, *own[0])
            found[source] = (*found.get(source, ()), Proof((), leaf))
        elif source < len(family.claims) and own:
            found[source] = (*found.get(source, ()), cut.assemble(proof(*pair) for pair in own))
    return found


def _polynomial(plain: PolynomialClause, values: Sequence[Fraction]) -> Polynomial:
    pairs = zip([*values, Fraction(1)], plain.parts, strict=True)
    terms = collect((e, x * c) for x, part in pairs for e, c in part.terms.items())
    return Polynomial(plain.parts[0].variables, terms)


def _leaf(
    family: Family, f: Polynomial, plain: PolynomialClause, shape: Shape, exact: ExactSum
) -> Decomposition:
    """On the orthant a square is multiplied by a monomial, which is a square in f(x²)."""
    count, power = len(f.variables), square_power(plain.domain)
    circuits, squares = [], []
    for label, coefficient, root in squares_of(shape, exact):
        if isinstance(label, SignedTerm):
            terms = [
                (dense_exponent(m, count), coefficient * c)
                for m, c in label.constraint.terms.items()
            ]
            mean = label.circuit
            circuits.append(
                Circuit(tuple(terms[:-1]), terms[-1], mean.weights)
                if mean
                else Circuit(tuple(terms))
            )
            continue
        shift = dense_exponent(next(iter(label.terms)), count)
        exponents = (zip(dense_exponent(m, count), shift, strict=True) for m in root)
        lifted = (tuple(power * k + s for k, s in pairs) for pairs in exponents)
        squares.append(Square(coefficient, tuple(zip(lifted, root.values(), strict=True))))
    leaf = Decomposition(f, tuple(map(variable, f.variables)), plain.domain)
    if family.cone == "sonc":
        return replace(leaf, circuits=tuple(circuits))
    return replace(leaf, squares=tuple(squares), power=power)


def solution_with(
    family: Family,
    values: Sequence[Number],
    known: Mapping[int, tuple[Proof, ...]],
    deadline: Deadline,
) -> Solution | None:
    """The `known` proofs are taken for the claims for which they hold."""
    if not all(
        map(Evaluator(dict(zip(family.unknowns, values, strict=True))).holds, family.constraints)
    ):
        return None
    in_cone, proofs = cone_goals(family), []
    for source, typed in enumerate(family.claims):
        claim = family.with_values(typed, list(map(from_number, values)))
        own = known.get(source, ())
        if not holds(claim, own):
            own = ()
            for link, goal in enumerate(claim.goals):
                if (source, link) in in_cone:
                    own += tuple(_in_cone(family, in_cone[source, link], values, deadline))
                else:
                    own += settle_claim(replace(claim, goals=(goal,)), deadline).proofs
            if not holds(claim, own):
                return None
        proofs.append(own)
    return Solution(tuple(values), tuple(proofs))


def _in_cone(
    family: Family, clause: Clause, values: Sequence[Number], deadline: Deadline
) -> Iterator[Proof]:
    from sonccert.prover.polynomials.search import Request
    from sonccert.prover.polynomials.strategy import settle

    rational = [x for x in values if isinstance(x, Fraction)]
    if (plain := as_polynomials(clause)) and len(rational) == len(values):
        request = Request(deadline=deadline, patient=False)
        leaf = decomposition(
            settle(_polynomial(plain, rational), "classify", plain.domain, False, request)
        )
        if leaf and shows_membership(Proof((), leaf), clause, plain.domain, family.cone):
            yield Proof((), leaf)


def shortened(family: Family, solution: Solution, deadline: Deadline) -> Iterator[Solution]:
    """A rounded Gram matrix reads badly, so each claim gets the cheapest methods of `prove` too."""
    values, proofs = list(map(from_number, solution.values)), list(solution.proofs)
    for source in sorted(range(len(proofs)), key=lambda source: _symbols(proofs[source][0])):
        claim = family.with_values(family.claims[source], values)
        if isinstance(claim, Statement) and not needs_logic(claim) and len(claim.goals) == 1:
            size = _symbols(proofs[source][0])
            if size > _SHORT // 6 and (verdict := strategy.short_proof(claim, 4 * size, deadline)):
                proofs[source] = verdict.proofs
                yield Solution(solution.values, tuple(proofs))


def _symbols(proof: Proof) -> int:
    ending = proof.ending
    size = sum(_symbols(step.proof) if isinstance(step, Lemma) else 20 for step in proof.steps)
    if isinstance(ending, Cases):
        return size + _symbols(ending.holds) + _symbols(ending.fails)
    return size + (ending.total.size if isinstance(ending, Identity) else 0)
