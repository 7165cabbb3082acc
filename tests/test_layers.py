import ast
import re
from pathlib import Path

import pytest

import sonccert

PACKAGE = Path(sonccert.__file__).parent
LAYERS = [
    *("errors", "limits", "deadline", "shares", "kernel", "algebra", "solvers", "parsing"),
    *("graphs", "evidence", "formats"),
    *("points", "sonc", "sos", "relaxations", "cones"),
    *("prover", "export", "api", "batch", "web", "cli", "__main__"),
]
SOLVERS = ("mip", "clarabel", "qics", "highspy", "scipy.optimize")
# A module that is loaded late is named in a string, perhaps with a function after a colon.
BY_NAME = re.compile(r"sonccert\.[a-z_]+[a-z_.]*(:\w*)?|(qics|highspy|clarabel)[\w.:]*")


def imports(layer):
    """Every module that a layer imports, also inside functions and by name."""
    for path in [*PACKAGE.glob(f"{layer}.py"), *PACKAGE.glob(f"{layer}/**/*.py")]:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Constant) and BY_NAME.fullmatch(str(node.value)[:200]):
                yield node.value.partition(":")[0]
            elif isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{path} has a relative import"
                yield from (f"{node.module}.{alias.name}" for alias in node.names)


def own_imports(layer):
    return {name.split(".")[1] for name in imports(layer) if name.startswith("sonccert.")}


def test_every_module_belongs_to_a_layer():
    found = {
        path.relative_to(PACKAGE).parts[0].removesuffix(".py") for path in PACKAGE.rglob("*.py")
    }
    assert found <= {*LAYERS, "__init__"}


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_the_layers_before_it(layer):
    assert own_imports(layer) <= set(LAYERS[: LAYERS.index(layer) + 1])


def test_the_kernel_rests_on_nothing_but_errors_limits_and_the_clock():
    assert own_imports("kernel") <= {"errors", "limits", "deadline", "kernel"}


def test_imports_by_name_are_seen():
    assert "sonccert.api.verify.statements" in imports("api")


def test_the_other_checkers_rest_on_the_kernel_and_the_algebra_alone():
    assert own_imports("evidence") <= {*LAYERS[: LAYERS.index("algebra") + 1], "evidence"}


def test_graphs_know_neither_text_nor_certificates():
    assert own_imports("graphs") <= {*LAYERS[: LAYERS.index("solvers") + 1], "graphs"}


@pytest.mark.parametrize("layer", [layer for layer in LAYERS if layer != "solvers"])
def test_only_the_solvers_package_touches_a_solver(layer):
    assert not [n for n in imports(layer) if n.startswith(SOLVERS)]


def test_every_public_name_loads():
    assert all(getattr(sonccert, name).__name__ == name for name in sonccert.__all__)
