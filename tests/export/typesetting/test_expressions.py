import random
from fractions import Fraction

import pytest

from sonccert.export.explanation.document import say, shown
from sonccert.export.latex import blocks_latex
from sonccert.export.text import blocks_text
from sonccert.export.typesetting.expressions import Typesetter
from sonccert.export.typesetting.relations import grouped
from sonccert.kernel import expressions as x
from sonccert.kernel.spelling import read_expression, read_relation, spell
from sonccert.parsing import read_problem
from tests.export.reading import value
from tests.export.samples import ODD_NAMES


def random_expression(generator, names, depth):
    """Every kind of part, with whole and broken orbits at any depth."""

    def part():
        return random_expression(generator, names, depth - generator.choice([1, 1, 2]))

    if depth <= 0:
        number = Fraction(generator.randint(-9, 9) or 1, generator.choice([1, 1, 3]))
        return (
            x.variable(generator.choice(names)) if generator.random() < 0.7 else x.constant(number)
        )
    kind = generator.randrange(11)
    if kind < 4:
        turn = x.renamer(dict(zip(names, names[1:] + names[:1], strict=True)))
        terms = [part()]
        while len(terms) < len(names):
            terms.append(turn(terms[-1]))
        if kind == 0:
            terms += map(x.renamer({names[0]: names[1], names[1]: names[0]}), list(terms))
        terms = terms[generator.random() < 0.2 :] + [part()] * generator.randrange(2)
        generator.shuffle(terms)
        return x.multiply(terms) if kind == 3 else x.add(terms)
    return [
        lambda: x.multiply([part(), part()]),
        lambda: x.subtract(part(), part()),
        lambda: x.divide(part(), part()),
        lambda: x.negative(part()),
        lambda: x.power(part(), generator.choice([2, 3, -1])),
        lambda: x.power(
            x.absolute(part()), Fraction(generator.choice([1, 2]), generator.choice([2, 3]))
        ),
        lambda: generator.choice([x.minimum, x.maximum])([part(), part()]),
    ][kind - 4]()


def folded(text, variables="abc", **definitions):
    values = {name: read_expression(e) for name, e in definitions.items()}
    return Typesetter(variables, values).folding(values).expression(read_expression(text)).text


def test_a_printed_expression_has_the_value_of_the_tree():
    generator, compared, cyclic = random.Random(1), 0, 0
    for names in [list("abc")] * 250 + [list("abcd")] * 50:
        e = random_expression(generator, names, 3)
        text = blocks_text([shown(Typesetter(names).folding({}).expression(e))])
        point = {name: Fraction(generator.randint(-99, 99), 37) for name in names}
        try:
            expected = value(spell(e), point, names)
        except ZeroDivisionError:
            continue
        assert value(text, point, names) == pytest.approx(expected, rel=1e-6, abs=1e-6), text
        compared, cyclic = compared + 1, cyclic + ("_cyc" in text or "_sym" in text)
    assert compared > 250
    assert cyclic > 60


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("a*(b - c)**2 + c*(b - a)**2 + (a - c)**2*b", "sum_cyc(a*(b - c)^2)"),
        ("a*(b - c)**3 + c*(b - a)**3 + b*(c - a)**3", "a*(b - c)^3 + c*(b - a)^3 + b*(c - a)^3"),
        ("a**2*b + a**2*c + b**2*a + b**2*c + c**2*a + c**2*b - 6", "sum_sym(a^2*b) - 6"),
        ("a*b*c - 2*a**2*b - 2*b**2*c - 2*c**2*a + a", "a*b*c - 2*sum_cyc(a^2*b) + a"),
        ("(a + b)*a*(c + b)*(c + a)", "a*prod_cyc(a + b)"),
        ("a**2 + b**2 + c**2", "a^2 + b^2 + c^2"),
        ("a**2 - 2*a*b - 2*a*c + b**2 - 2*b*c + c**2", "sum_cyc(a^2) - 2*sum_cyc(a*b)"),
        ("4*a*(1/2*a**2*b + 1/2*b**2*c + 1/2*c**2*a)", "2*a*sum_cyc(a^2*b)"),
        # The second term has the right value, but is defined at fewer points.
        ("a**3*b + b**4*c/b + c**3*a", "a^3*b + b^4*c/b + c^3*a"),
    ],
)
def test_only_whole_orbits_are_folded(text, printed):
    assert folded(text) == printed


def test_a_symmetric_sum_that_counts_terms_again_is_divided():
    pairs = " + ".join(f"({p} - {q})**2" for p, q in ("ab", "ac", "ad", "bc", "bd", "cd"))
    assert folded(pairs, "abcd") == "1/4*sum_sym((a - b)^2)"


def test_the_names_are_given_unless_they_are_all_the_variables():
    total = "a*(k + a - b)**2 + b*(k + b - c)**2 + c*(k + c - a)**2"
    assert folded(total, "abck") == "sum_cyc(a*(k + a - b)^2, (a, b, c))"
    total = "c*z*(a*y - b*x)**2 + a*x*(b*z - c*y)**2 + b*y*(c*x - a*z)**2"
    assert folded(total, "abcxyz") == "sum_cyc(a*x*(b*z - c*y)^2, (a, b, c), (x, y, z))"
    total = "x*y*(x - y)**2 + y*z*(y - z)**2 + z*x*(z - x)**2"
    assert folded(total, x="a", y="a - b", z="7") == "sum_cyc(x*y*(x - y)^2, (x, y, z))"


def test_variables_do_not_turn_behind_a_defined_name():
    total = "a*(u - a*b)**2 + b*(u - b*c)**2 + c*(u - c*a)**2"
    assert "sum" not in folded(total, u="a - b")
    assert folded(total, u="a + b + c") == "sum_cyc(a*(u - a*b)^2, (a, b, c))"


def test_the_parser_reads_back_what_is_printed():
    generator, names, compared = random.Random(3), list("abc"), 0
    for variables in (names, [*names, "k"]) * 40:
        e = random_expression(generator, names, 3)
        point = {name: Fraction(generator.randint(1, 99), 37) for name in variables}
        try:
            expected = value(spell(e), point, variables)
        except ZeroDivisionError:
            continue
        text = blocks_text([shown(Typesetter(variables).folding({}).expression(e))])
        (goal,) = read_problem(f"{text} >= 0", variables=variables).statement.goals
        assert value(spell(goal.left), point, variables) == pytest.approx(expected), text
        compared += 1
    assert compared > 60


def test_latex_shows_how_far_a_cyclic_product_reaches():
    t = Typesetter("abc").folding({})
    latex = t.times(read_expression("(a + b)*(b + c)*(c + a)"), t.fresh("f")).latex
    assert latex == r"\left(\prod_{\mathrm{cyc}} (a + b)\right)\,f"
    assert t.plain.expression(read_expression("2*(1/3)")).latex == r"2\cdot \frac{1}{3}"


@pytest.mark.parametrize(
    ("relations", "printed"),
    [
        ("a > 0; b >= 0; c >= 0", ["a > 0", "b, c >= 0"]),
        ("a >= b; b <= c", ["a >= b", "b <= c"]),
        ("a != b; b != c", ["a != b", "b != c"]),
        ("0 <= a; a < 1; 1 < b", ["0 <= a < 1", "b > 1"]),
        ("1 < a; 1 < b; c < 1", ["a, b > 1", "c < 1"]),
    ],
)
def test_relations_are_joined_only_where_the_meaning_stays(relations, printed):
    formulas = grouped(Typesetter("abc"), map(read_relation, relations.split(";")))
    assert [formula.text for formula in formulas] == printed


def test_expressions_of_every_shape_fit_the_page(pdflatex):
    generator = random.Random(2)
    long = " + ".join(f"{k}*a**{k}*b" for k in range(2, 30))
    texts = [
        f"({long})/({long} + sqrt({long}))*abs({long})**(1/3)*max({long}, 1)",
        "*".join(f"(a - {k})" for k in range(60)),
        f"{7**300}/{3**300}*a**{10**40} + sqrt({2**500})",
        "(a + " * 60 + "b" + ")**2" * 60,
        "(" * 60 + "a" + " + b)**2" * 60,
        "1/(1 + " * 40 + "a" + ")" * 40,
        "sqrt(abs(" * 30 + "a" + "))" * 30,
    ]
    formulas = [Typesetter("ab").expression(read_expression(text)) for text in texts]
    for names in (list("abc"), ["W1", "m_w", "rate"], ODD_NAMES[15:20]):
        t = Typesetter([*names, "k"] if names[0] != "a" else names)
        trees = [random_expression(generator, list(names), 3) for _ in range(12)]
        formulas += map(t.folding({}).expression, trees)
    blocks = [block for f in formulas for block in (say("Take {f} here,", f=f), shown(f))]
    latex = blocks_latex(blocks, standalone=True)
    assert r"\input" not in latex
    pdflatex(latex)
