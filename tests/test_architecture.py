"""Data flows one way, and a word has one meaning. The layers are in pyproject.toml."""

import re
import shutil
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import grimp
import pytest
from support import FULL, ROOT

SOURCES = sorted((ROOT / "symbolic_bm").rglob("*.py"))


def lint_imports(folder):
    program = Path(sys.executable).with_name("lint-imports")
    return subprocess.run([program, "--no-cache"], cwd=folder, capture_output=True, text=True)


def test_no_import_runs_backwards():
    done = lint_imports(ROOT)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize(
    ("file", "line"),
    [
        ("algebra/surds.py", "from ..notation import tree"),
        ("derivation/keys.py", "import symbolic_bm.latex.page"),
        ("notation/tree.py", "from symbolic_bm.verification import bosons"),
        ("verification/bosons.py", "from .. import labels"),
    ][None if FULL else -1 :],
)
def test_one_that_does_is_found(tmp_path, file, line):
    shutil.copytree(ROOT / "symbolic_bm", tmp_path / "symbolic_bm")
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    with (tmp_path / "symbolic_bm" / file).open("a") as source:
        print(line, file=source)
    assert "BROKEN" in lint_imports(tmp_path).stdout


def test_no_two_modules_and_no_two_types_share_a_name():
    names = Counter(path.stem for path in SOURCES if path.stem != "__init__")
    for path in SOURCES:
        found = re.findall(r"(?m)^class ([A-Z]\w*)|^([A-Z]\w*): TypeAlias", path.read_text("utf-8"))
        names.update(map("".join, found))
    assert [name for name, count in names.items() if count > 1] == []


def test_no_two_modules_import_each_other():
    graph = grimp.build_graph("symbolic_bm", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert "symbolic_bm.model.band_plot" in TopologicalSorter(imports).static_order()
