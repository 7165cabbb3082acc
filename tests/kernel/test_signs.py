"""Evident signs and expansions agree with exact values, also where branches share a workspace."""

import random
from contextlib import suppress
from fractions import Fraction

from sonccert.kernel import expressions as ex
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.faults import Fault
from sonccert.kernel.relations import FALSE, Relation
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.signs import Evidence
from sonccert.kernel.spelling import spell
from sonccert.kernel.statement import conditions
from sonccert.kernel.workspace import Workspace
from tests.kernel.random_proofs import expression

TRUE_OF = {1: (">", ">=", "!="), 0: ("=", ">=", "<="), -1: ("<", "<=", "!=")}


def related_expressions(rng):
    """Each is made of earlier ones, so that many have equal parts."""
    pool = [ex.variable("x"), ex.variable("y"), ex.ONE, ex.ZERO]
    for _ in range(25):
        if (e := expression(rng, 1, pool)).size < 14:
            pool.append(e)
    return pool


def test_no_sign_and_no_proportion_is_false_at_a_point_that_meets_the_facts():
    rng, signs, pairs = random.Random(0), 0, 0
    for _ in range(60):
        pool, workspace = related_expressions(rng), Workspace()
        for _ in range(4):
            at = Evaluator({name: Fraction(rng.choice((0, 0, 1, -1, 4, -4, 2))) for name in "xy"})
            defined = [e for e in pool if at.sign(e) is not None]
            true = [Relation(e, rng.choice(TRUE_OF[at.sign(e)])) for e in rng.sample(defined, 4)]
            sequent = Sequent(("x", "y"), (*conditions(defined), *true), FALSE)
            evidence, by_shape = Evidence(sequent, defined, workspace), {}
            for e in defined:
                with suppress(Fault):
                    assert at.sign(e) in evidence.signs(e), spell(e)
                    shape, scale = evidence.expander.shape(e)
                    other, its_scale = by_shape.setdefault(shape, (e, scale))
                    gap = ex.subtract(ex.scaled(its_scale, [e]), ex.scaled(scale, [other]))
                    assert at.sign(gap) == 0, (spell(e), spell(other))
                    signs, pairs = signs + 1, pairs + (other != e)
    assert signs > 3000 and pairs > 500
