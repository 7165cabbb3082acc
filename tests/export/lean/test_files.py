import re

import pytest

import sonccert
from sonccert.cli.entry import main
from sonccert.errors import InputError, SonccertError
from sonccert.export.formal.answers import Answer
from sonccert.export.lean import library
from sonccert.export.lean.files import lean_file
from sonccert.kernel.rules import Verdict
from tests.export.formal.samples import answers, circuit, statement

STANDARD_AXIOMS = {"propext", "Classical.choice", "Quot.sound"}
# Their exponents are too large for Lean, or they only repeat others at a greater cost.
LEFT_OUT = ("tight circuit with long weights", "close circuit with long weights")
LEFT_OUT += ("polynomial radical", "polynomial odd names", "polynomial lift with circuits")
LEFT_OUT += ("polynomial long fractions", "polynomial strict lift", "not inverse", "vast multiple")
FILE = """\
import Mathlib

open Real

/-- A comment that belongs to the theorem. -/
theorem chained (a b : ℝ) (h : 0 < a ∧ 0 < b) (unused : a ≠ 7) :
    (a / b + b / a ≥ 2 ∧ a * b > 0) ∧ -2 * a * b ≤ a ^ 2 + b ^ 2 := by
  sorry

lemma quantified : ∀ x > (0 : ℝ), ∀ y₁ : ℝ, 0.5 * x < |y₁| → x / (2 * 3) < max y₁ (-y₁) := by

theorem total (x : ℝ) : x / x ≤ 1 ∨ x⁻¹ = 3 / (1 / 2) := sorry

theorem wrong (x : ℝ) : x ^ 2 ≥ x := by sorry

theorem polynomial (x y : ℝ) : x ^ 4 * y ^ 2 + x ^ 2 * y ^ 4 + 1 ≥ 3 * x ^ 2 * y ^ 2 := by sorry

theorem absurdity (x : ℝ) (h : x ^ 2 + 1 = 0) (g : ¬ x < 1 ∧ True) : False := by sorry

theorem within (x : ℝ) (h : x ∈ Set.Ioo 0 1) : x ^ 2 < x := by sorry

theorem roots (x : ℝ) (h : x ∈ Set.Icc (-1 : ℝ) 1) : √x + Real.sqrt (1 - x) ≤ 3 := by sorry

theorem powers (x : ℝ) (h : 0 ≤ x) : 3 * x ^ ((1 : ℝ) / 3) ≤ x + 2 + x ^ (2 : ℝ) := by sorry

noncomputable def square (x : ℝ) : ℝ := x * x
variable (t : ℝ)
example : square (t - 1) + 2 * t ≥ 1 := by sorry
"""


def source(name, **options):
    return lean_file([answers()[name]], **options)


def flat(text):
    return " ".join(text.split())


def theorem(text, name="inequality"):
    """Its parameters after those of the field, and its statement."""
    found = re.search(rf"\ntheorem {name} (.*?) :=", text, re.DOTALL)[1]
    return flat(found).rpartition("OrderedRing K] ")[2]


def audit(messages):
    """How many theorems were audited. Each has only the standard axioms, and no other message."""
    for message in messages:
        listed = re.search(r"depends on axioms: \[(.*)\]", message["data"], re.DOTALL)
        assert listed, message
        assert set(re.findall(r"[\w.]+", listed[1])) <= STANDARD_AXIOMS, message
    return len(messages)


@pytest.fixture(scope="module")
def file_result():
    result = sonccert.prove(FILE, time_limit=600)
    assert [r.status for r in result.theorems].count("proved") == 9
    return result


def test_the_theorem_is_as_typed_with_only_the_conditions_that_are_not_evident():
    assert theorem(source("fraction")) == ": ∀ x : K, x > 0 → x + 1/x ≥ 2"
    assert theorem(source("fraction"), "inequality_rat") == ": ∀ x : Rat, x > 0 → x + 1/x ≥ 2"
    assert theorem(source("not rational"), "counterexample") == (
        ": ¬ (∀ x : K, x ≠ 1 → x ≠ 0 → x + 1/x ≥ 2)"
    )
    assert theorem(source("no variables")) == ": (2 : K) > 1"
    typed = sonccert.prove("x^4*y^2 + x^2*y^4 + 1 >= 3*x^2*y^2", lift=True).to_lean()
    assert theorem(typed) == ": ∀ x y : K, x^4*y^2 + x^2*y^4 + 1 ≥ 3*x^2*y^2"


def test_a_root_is_a_parameter_with_its_laws():
    assert theorem(source("roots")) == (
        "(sqrt : K → K) (sqrt_law : ∀ x, x ≥ 0 → sqrt x ≥ 0 ∧ sqrt x^2 = x) : "
        "∀ a b : K, a > 0 → b > 0 → (a + b)/2 ≥ sqrt (a*b)"
    )
    assert "inequality_rat" not in source("roots")


def test_names_stay_names():
    text = source("odd names", module="Sonccert")
    names = "«Qed» H1 K «at» «either_way_» «fun» «rpow_» «sqrt_» «tt» α"
    assert f"∀ {names} : K_," in flat(text)
    assert "*)" not in text


def test_a_file_has_only_the_lemmas_that_it_uses_and_trusts_nothing():
    assert not re.search(r"\b(IsRoot|by_am_gm|restate|abs|negated)\b", source("fraction"))
    assert "by_am_gm" not in source("roots")
    assert "inductive" not in source("motzkin", module="Sonccert")
    assert not re.search(r"\b(sorry|axiom|native_decide|grind|grobner)\b", library.lean_module())


def test_the_files_of_the_theory_can_be_compiled_by_themselves():
    """Each imports the one before it, and opens as the module does, of which it is a part."""
    imports = ["Lean", *(f"Sonccert.{name}" for name in library.FILES)]
    opening = library.enclosed([]).partition("\n\n")[0]
    for name, before in zip(library.FILES, imports, strict=False):
        text = (library.FOLDER / f"{name}.lean").read_text("utf-8")
        assert text.startswith(f"import {before}\n\n{opening}\n\n/-!")
        assert text.endswith("\n\nend Sonccert\n")


def test_lean_accepts_every_rule_with_its_three_axioms_alone(lean):
    chosen = [answer for name, answer in answers().items() if name not in LEFT_OUT]
    n = 9973
    long_weights = [f"1/{n}", f"{n - 1}/{n}"]
    chosen.append(
        Answer(circuit("x >= 0", [f"3*x**{n}", "7"], f"-{7 * n + 50}/{n}*x", long_weights))
    )
    bound = sonccert.minimize("x^3 - 2*x*y + y", given="0 <= x <= 2, -1 <= y <= 1")
    chosen += bound._formal_answers()
    assert audit(lean(lean_file(chosen, module="Sonccert"))) >= len(chosen)


def test_a_file_stands_alone(lean):
    assert audit(lean(source("fraction"))) == 2


def test_an_altered_goal_or_coefficient_is_refused(lean):
    changes = [
        ("fraction", "≥ 2", "≥ 3"),
        ("fraction", "x > 0", "x < 0"),
        ("fraction", "(x - 1)", "(x - 2)"),
        ("nesbitt", "≥ 3/2", "> 3/2"),
        ("motzkin", "3*x^2", "4*x^2"),
        ("not rational", "≥ 2", "≥ -3"),
    ]
    parts = []
    for i, (name, right, wrong) in enumerate(changes):
        text = lean_file([answers()[name]._replace(name=f"altered{i}")], module="Sonccert")
        assert right in text
        parts.append(text[text.index("\nsection\n") :].replace(right, wrong))
    messages = lean("import Sonccert\n" + "".join(parts))
    assert sum(message["severity"] == "error" for message in messages) >= len(changes)
    audits = [message["data"] for message in messages if "depends on axioms" in message["data"]]
    assert len(audits) == 2 * len(changes)
    assert all("sorryAx" in text for text in audits)


def test_root_free_theorems_are_proved_at_rat_word_for_word(lean, file_result):
    text = file_result.to_lean()
    for name in ("chained", "quantified", "total", "polynomial", "within", "absurdity"):
        typed = re.search(rf" {name} .*?:=", FILE, re.DOTALL)[0]
        assert f"theorem{typed.replace('ℝ', 'Rat')} by" in text
    assert "theorem not_wrong_rat" in text
    assert "Mathlib" not in text
    assert audit(lean(lean_file(file_result._formal_answers(), module="Sonccert"))) > 8


def test_a_file_for_mathlib_comes_back_whole_with_its_proofs_filled_in(lean, file_result):
    others = [answers()[name] for name in ("chain", "signomial", "not radical point", "abs")]
    text = lean_file([*file_result._formal_answers(), *others], mathlib=True, module="Sonccert")
    assert "not compiled against Mathlib" in flat(text.partition("-/")[0])
    emptied = re.sub(r":= by\n(  .*\n)+", ":=\n", text[text.index("open Real") :])
    statements = re.sub(r":= (by\s+sorry|by|sorry)\n", ":=\n", FILE.removeprefix("import Mathlib"))
    assert flat(emptied) == flat(statements.replace("≥ x :=", "≥ x := by sorry"))
    complaints = [m["data"] for m in lean(text) if m["severity"] != "information"]
    assert len([text for text in complaints if "unused" not in text.lower()]) == 1
    assert any("sorry" in text for text in complaints)


def test_the_module_is_written_once_and_replaces_no_other_file(tmp_path):
    result, module = sonccert.prove("x^2 + 1 >= 2*x"), tmp_path / "Lemmas.lean"
    assert "\nimport Lemmas\n" in result.to_lean(module=module)
    written = module.stat().st_mtime_ns
    result.to_lean(module=module)
    assert (module.stat().st_mtime_ns, module.read_text("utf-8")) == (
        written,
        library.lean_module(),
    )
    module.write_text("def mine := 1\n")
    with pytest.raises(InputError, match="not a module that sonccert wrote"):
        result.to_lean(module=module)
    with pytest.raises(InputError, match="capitalised name"):
        result.to_lean(module=tmp_path / "my lemmas.lean")


def test_the_ending_of_a_file_chooses_lean(tmp_path):
    with pytest.raises(SystemExit, match="0"):
        main(["prove", "x + 1/x >= 2", "--given", "x > 0", "-o", str(tmp_path / "p.lean")])
    assert theorem((tmp_path / "p.lean").read_text("utf-8")) == ": ∀ x : K, x > 0 → x + 1/x ≥ 2"


def test_what_cannot_be_written_is_refused_with_its_cause():
    with pytest.raises(SonccertError, match=r"no proof or counterexample .*Lean.*out of time"):
        lean_file([Answer(Verdict(statement("x > 0"), reason="out of time"))])
    with pytest.raises(SonccertError, match="exponent of a million"):
        source("tight circuit with long weights")


@pytest.mark.parametrize(
    "theorem",
    [
        "theorem t (x y : ℝ) (h : x + y = 3) (g : x ≥ 0 ∧ y ≥ 0) : x * y ^ 2 ≤ 4",
        "theorem t (x : ℝ) (h : 0 ≤ x) : x^5 ≥ 27 * (2 * x - 3) * (x^2 - 3 * x + 3)",
    ],
)
def test_a_theorem_with_no_root_is_stated_at_rat_even_if_its_first_proof_took_one(theorem):
    text = sonccert.prove(theorem + " := by sorry").to_lean()
    assert theorem.replace("ℝ", "Rat") in text and "rpow_law" not in text
