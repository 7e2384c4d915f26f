"""Real pdflatex, in the classes of real journals."""

import re
import shutil
from itertools import product
from pathlib import Path

import pytest
import sympy
from support import FULL, ROOT, pdflatex, require_class

import symbolic_bm as bm
from symbolic_bm import reports
from symbolic_bm.latex import lines
from symbolic_bm.notation import tables
from symbolic_bm.notation.document import Display

QUANTITIES = ("q", "reduced", "overlap", "basis", "be2", "x3", "x4")
AMSMATH = r"\usepackage{amsmath}"
JOURNALS = {
    "revtex4-2": ("aps,prc,twocolumn", AMSMATH, "--width 246pt", 8),
    "elsarticle": ("3p,twocolumn", AMSMATH, "--width 224pt", 8),
    "article": ("10pt", AMSMATH, "--width 345pt", 12),
    "report": ("12pt", "", "--width 390pt --font-size 12 --eqnarray", 8),
}


def write_paper(name, options, preamble, body):
    require_class(name)
    start = rf"\documentclass[{options}]{{{name}}}{preamble}\begin{{document}}"
    Path("paper.tex").write_text(f"{start}\n{body}\n\\end{{document}}\n")


@pytest.mark.parametrize("journal", JOURNALS)
def test_nothing_sticks_out(cli, journal):
    options, preamble, layout, highest = JOURNALS[journal]
    mus = f"0..{highest}" if FULL else "0,3,6"
    commands = ["appendix", "derive", *(f"formulas --mu {mus} --quantity {q}" for q in QUANTITIES)]
    commands += ["general", "general --basis vergados", "formulas --mu 4 --quantity be2 -L 2"]
    commands.append(f"formulas --mu {mus} --basis vergados --quantity reduced")
    vectors = product(("1,0", "0,1"), ("bm", "vergados"))
    commands += [f"general --tensor {tensor} --basis {basis}" for tensor, basis in vectors]
    commands.append("formulas --mu 3 --tensor 2,0" + " --step 0,1" * (not FULL))
    commands += [
        "formulas --mu 3 --tensor 0,2 --basis vergados",
        "formulas --mu 3 --tensor 0,1",
    ] * FULL
    body = "".join(cli(f"{command} --format latex {layout}") for command in commands)
    write_paper(journal, options, preamble, body)
    pdflatex(".", "paper.tex")


def test_a_standalone_document(cli):
    for quantity in QUANTITIES[:4] if FULL else ("q",):
        mu = 16 if FULL else 10
        cli(f"formulas --mu {mu} --quantity {quantity} --format latex --standalone -o paper.tex")
        pdflatex(".", "paper.tex")


@pytest.mark.parametrize("name", ["appendix.tex", "derivation.tex", "tables.tex"])
def test_the_generated_documents(tmp_path, name):
    shutil.copytree(ROOT / "generated/latex", tmp_path, dirs_exist_ok=True)
    pdflatex(tmp_path, name)


def test_what_a_notebook_shows_is_valid_mathematics(cli):
    shown = bm.q(3, 1, 0, 0, "odd"), bm.closed_forms(1), bm.overlaps(2, "even"), bm.basis(2, "even")
    shown += bm.closed_forms(2)[:2], bm.q0_coefficients()
    assert sympy.latex(shown[0]) == shown[0].latex()
    sources = [item._repr_latex_() for item in shown]
    assert all(source.startswith("$") and source.count("$") == 2 for source in sources)
    assert r"\tilde{Y}_3(\lambda,L)=" in sources[0]
    one_line = rf"\begin{{equation}}{shown[0].latex()}\label{{bm:one}}\end{{equation}}"
    page = r"\usepackage[paperwidth=30cm,paperheight=90cm,margin=1cm]{geometry}"
    write_paper("article", "10pt", AMSMATH + page, "\n\n".join([*sources, one_line]))
    pdflatex(".", "paper.tex")


def test_estimated_widths_are_texs(cli):
    blocks = [*reports.derivation().passages]
    blocks += tables.formula_passages([f._formula for f in bm.closed_forms(6, quantity="reduced")])
    layouts = [lines.lay_out(e, 246) for b in blocks if isinstance(b, Display) for e in b.equations]
    rows = [row for layout in layouts for row in zip(layout.lines, layout.widths, strict=True)]
    body = "\n".join(
        rf"\setbox0\hbox{{$\displaystyle{{}}{row}$}}\typeout{{W=\the\wd0}}" for row, _ in rows
    )
    write_paper("article", "10pt", AMSMATH, body + r"x\label{bm:x}")
    measured = map(float, re.findall(r"W=([\d.]+)pt", pdflatex(".", "paper.tex")))
    excess = [real - estimate for real, (_, estimate) in zip(measured, rows, strict=True)]
    assert max(excess) < 1
    assert min(excess) > -15


def test_two_selections_from_one_table(cli):
    body = cli("formulas --mu 6 -k 0 --format latex")
    body += cli("formulas --mu 6 -k 1 --format latex --label-prefix second")
    body += bm.q(6, 1, 1, 1, "odd").latex("345pt", label_prefix="eq")
    assert all(rf"\label{{{start}:q:mu6:Y-6-2}}" in body for start in ("bm", "second", "eq"))
    write_paper("article", "10pt", AMSMATH, body)
    pdflatex(".", "paper.tex")
    assert "multiply" not in pdflatex(".", "paper.tex")


def test_an_equation_too_long_for_texs_memory(cli):
    mu = 30 if FULL else 18
    labels = f"--mu {mu} -i {mu // 4} -j {mu // 4} -k 0 --parity even"
    cli(f"formulas {labels} --format latex --width 246pt --standalone -o paper.tex")
    environments = Path("paper.tex").read_text().split(r"\begin{align}")
    assert max(part.count("&") for part in environments) <= 241
    assert any(r"\label" not in part for part in environments[1:])
    pdflatex(".", "paper.tex")
