"""The README, the manual and the examples do what they say."""

import json
import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from support import FULL, ROOT, pdflatex, require_class, run, tool

import symbolic_bm as bm

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
WITH_EXAMPLES = [page for page in PAGES if re.search("```(console|pycon)", page.read_text("utf-8"))]


@pytest.mark.parametrize(
    "page", WITH_EXAMPLES if FULL else WITH_EXAMPLES[:1], ids=lambda page: page.name
)
def test_the_examples_of_a_page(page, tmp_path):
    for name in re.findall(r"(?m)^\$ (pdflatex|gcc|gfortran) ", page.read_text("utf-8")):
        tool(name)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "PYTHONUTF8": "1"}
    run(sys.executable, ROOT / "tests/manual.py", page, cwd=tmp_path, env=environment)


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]


def test_links_lead_somewhere():
    for page in PAGES:
        for link in re.findall(r"\]\((?!https?:)([^)]+)", page.read_text("utf-8")):
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            assert target.exists(), f"{page.name}: {link}"
            assert not anchor or anchor in anchors(target), f"{page.name}: {link}"
    assert all(f"docs/{page.name}" in PAGES[0].read_text("utf-8") for page in PAGES[1:])


def test_every_public_name_is_documented():
    text = (ROOT / "docs/python.md").read_text("utf-8")
    assert [name for name in bm.__all__ if f"bm.{name}" not in text] == []


def example(cli, name):
    """Copy it here, and run the symbolic-bm command in its opening comment."""
    shutil.copy(ROOT / "examples" / name, ".")
    text = Path(name).read_text()
    cli(re.search("symbolic-bm (.*)", text)[1])
    return text


def test_the_paper(cli):
    example(cli, "paper.tex")
    require_class("revtex4-2")
    pdflatex(".", "paper.tex")
    assert "undefined" not in pdflatex(".", "paper.tex")


@pytest.mark.parametrize("name", ["be2.f90", *["be2.c"] * FULL])
def test_the_programs(cli, name):
    compiler, *arguments = re.search("(?:gcc|gfortran) .*", example(cli, name))[0].split()
    run(tool(compiler), *arguments, "-Wall", "-Wextra", "-Werror")
    rows = [line.split() for line in run("./be2").splitlines()[1:]]
    irrep = bm.Irrep(18, 4)
    expected = {
        (L, i, L - step, j): float(irrep.be2(L, i, j, -step))
        for L in irrep.angular_momenta
        for step in (1, 2)
        if L - step in irrep.angular_momenta
        for i in irrep.indices(L)
        for j in irrep.indices(L - step)
        if abs(i - j) <= 1
    }
    found = {tuple(map(int, row[:4])): float(row[4]) for row in rows}
    assert found == pytest.approx(expected, rel=1e-9)


@pytest.mark.full
def test_the_notebook():
    cells = json.loads((ROOT / "examples/overlaps_to_plot.ipynb").read_text("utf-8"))["cells"]
    names, shown = {}, []
    for cell in cells:
        if cell["cell_type"] == "code":
            *statements, last = "".join(cell["source"]).splitlines()
            exec("\n".join(statements), names)
            shown.append(eval(last, names))
    assert sum(hasattr(item, "_repr_latex_") for item in shown) >= 4
    (axes,) = names["figure"].axes
    irrep, (ratio, limit, series, exported) = bm.Irrep(18, 2, basis="vergados"), shown[-4:]
    assert ratio.subs(bm.lam, 18) == irrep.be2(2, 2, 0, 0) / irrep.be2(2, 2, 0, -2)
    assert (7 * limit, 7 * series) == (10, 10 + 30 / bm.lam)
    assert r"\lambda" in exported["latex"]
    assert axes.lines[0].get_ydata()[0] == pytest.approx(float(bm.Irrep(18, 2).be2(2, 1, 1, -2)))
