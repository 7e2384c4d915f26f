"""Data flows one way."""

import ast

import pytest
from support import ROOT

# Each part may import those before it.
LAYERS = """labels inputs progress files templating algebra derivation verification notation latex
codegen model api cli"""
PACKAGE = ROOT / "symbolic_bm"


def imported(path):
    """The parts of the package that a file imports."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("symbolic_bm"):
            yield from ((*node.module.split("."), alias.name)[1] for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS.split())
def test_no_import_runs_backwards(layer):
    allowed = {*LAYERS.split(layer)[0].split(), layer, "__version__"}
    paths = [*PACKAGE.glob(f"{layer}.py"), *PACKAGE.glob(f"{layer}/*.py")]
    assert paths
    assert {part for path in paths for part in imported(path)} <= allowed


def test_the_boson_expansion_shares_nothing_with_the_derivation():
    assert "symbolic_bm" not in (PACKAGE / "verification/bosons.py").read_text(encoding="utf-8")
