"""Seeded properties: what is printed reads back, noise changes no claim, and no text crashes."""

import contextlib
import random
import re

import pytest
import sympy

from sonccert.errors import InputError
from sonccert.parsing import read_objective, read_problem, read_problems
from tests.parsing.claims import SYNTAXES, holds, random_claim, random_point, value


@pytest.mark.parametrize("name", SYNTAXES)
def test_a_printed_claim_is_true_where_its_reading_is(name, count=40):
    syntax, generator = SYNTAXES[name], random.Random(name)
    for _ in range(count):
        tree = random_claim(generator, divides=syntax.divides)
        problem = read_problem(text := syntax.text(tree))
        assert not problem.unread, text
        for point in (random_point(generator) for _ in range(6)):
            assert holds(problem.claim, point) == value(tree, point), text


def test_sympys_connectives_keep_their_meaning():
    x, y = sympy.symbols("x y")
    a, b, c = x > y, sympy.Eq(x * y, 2), sympy.Ne(x, 1)
    generator = random.Random(0)
    for claim in (
        a | b,
        ~(a & c) | b,
        sympy.Implies(sympy.Implies(a, b), c),
        sympy.Equivalent(a, b, c),
        sympy.Xor(a, c),
        sympy.ITE(a, b, c),
        b,
    ):
        read = read_problem(claim).claim
        for point in (random_point(generator, "xy") for _ in range(25)):
            assert holds(read, point) == bool(claim.subs(point)), claim


POSTS = [
    r"Let $a,b,c>0$ and $abc=1$. Prove that $a+b+c\ge 3$.",
    r"For positive reals $x$, $y$ show that $$\frac{x}{y}+\frac{y}{x}\geq 2$$",
    r"Prove that $-a^2 + 2ab \le b^2$ for all $a,b\in[0,1]$ with $a+b=1$.",
    r"If $0<x<1$ then \(x^2<x\)",
    r"Let $a,b,c$ be the sides of a triangle. Prove: $(a+b)c > c^2$ where $a\ne b$",
    r"$p,q \ge 0$, $p+q=2$. Prove that $pq \le 1$",
]
NOISE = ["-", "–", "--", ":-", "*", "**", "+", "(a)", "a)", "b.", "q.", "(1)", "2.", "3)", "(ii)"]
NOISE += ["[4]", "(*)", "!", ":", '"', "#5", "be", "a", "I", "easy", "Nesbitt", "by AM-GM", "2019"]
NOISE += ["thanks", "this one", "my own", "ab", "Problem 7", "hence", "e.g.", "…", "\n", "•"]


def with_noise(generator, post):
    """Noise goes beside the delimiters, and outside them."""
    formulas = list(re.finditer(r"(?s)\$\$.+?\$\$|\$.+?\$|\\\(.+?\\\)|\\\[.+?\\\]", post))
    places = [0, len(post), *(place for formula in formulas for place in formula.span())]
    for place in sorted(generator.sample(places, generator.randint(1, 2)), reverse=True):
        before, after = (generator.choice(["", " ", " "]) for _ in range(2))
        noise = generator.choice(NOISE)
        # A letter that touches a word makes another word.
        before = " " if noise[0].isalnum() and post[place - 1 : place].isalnum() else before
        after = " " if noise[-1].isalnum() and post[place : place + 1].isalnum() else after
        post = post[:place] + before + noise + after + post[place:]
    return post


def check_noise(post, count):
    """The goals stay, no hypothesis is new, and one is lost only beside words that are quoted."""
    clean, generator, read = read_problem(post).claim, random.Random(post), 0
    for text in (with_noise(generator, post) for _ in range(count)):
        with contextlib.suppress(InputError):
            noisy = read_problem(text)
            assert noisy.claim.goals == clean.goals, text
            assert set(noisy.claim.given) <= set(clean.given), text
            assert noisy.unread or set(noisy.claim.given) == set(clean.given), text
            read += 1
    return read


@pytest.mark.parametrize("post", POSTS)
def test_noise_around_the_formulas_keeps_the_claim_or_is_refused(post):
    assert check_noise(post, 120) > 50


WORDS = """Let,be,positive,reals,Prove,for all,if,then,and,or,not,iff,distinct,foo,using,is,where,
at least one of,with sum,sides of a triangle,Find the largest,such that""".split(",")  # noqa: SIM905
PROSE = [*"xyab012$$$,.;:()[]{}-+=<>?!|\n  ", r"\ge ", r"\in ", r"\text{", r"\quad ", "x>0", "a,b"]
PROSE += ["[0,1]", "R", "f(x)=", "->", "<=>", "!=", "Or(", "Eq(", "Minimize[", "min "]
PROSE += [f" {words} " for words in WORDS]
LEAN = [*"xy012()|,:+-*/^<=∧∨¬→↔∀∃√⁻¹²\n ", ": x > ", "(h : ", ":=", "ℕ", "let ", "max ", "--"]
LEAN += [" ∈ Set.Icc ", "(2:ℝ)", "\ndef f ", "\nvariable ", "\nexample ", "/-"]
ROCQ = [*"xy012(),.+-*/^<=~ ", "x > ", "->", "/\\", "%R", "%Z", "Rpower ", "forall ", "sqrt "]
ROCQ += ["Section S. ", "End ", "Variable ", "Lemma t : ", "Definition ", "(*"]
PIECES = {
    "prose": PROSE,
    "theorem t (x y : ℝ) ": LEAN,
    "Goal forall x y : R, ": ROCQ,
    "x : ℝ\n": [*"xh012():,+<⊢\n ", " : ", "ℝ", ":=", "x > 0", "⊢ x > ", "========\n"],
}


@pytest.mark.parametrize("opening", PIECES)
def test_any_text_is_read_or_refused_and_never_crashes(opening, count=1200):
    generator, read = random.Random(opening), 0
    for k in range(count):
        pieces = generator.choices(PIECES[opening], k=generator.randint(1, 9))
        text = opening.removeprefix("prose") + "".join(pieces)
        with contextlib.suppress(InputError):
            if opening == "prose" and k % 3:
                read += bool(
                    (read_objective(text) if k % 2 else read_problem("x", given=text)).claim
                )
            else:
                read += all(problem.claim for problem in read_problems(text))
    assert read
