"""Real pdflatex, in the classes of real journals."""

import re
import shutil
from fractions import Fraction
from itertools import product
from math import prod
from pathlib import Path

import pytest
import sympy
from overprint import overprinted, pages
from support import FULL, ROOT, pdflatex, require_class, run, tool
from tex_reader import Reader, equations

import symbolic_bm as bm
from symbolic_bm import reports
from symbolic_bm.latex import documents, lines
from symbolic_bm.latex.page import Page
from symbolic_bm.notation import tables
from symbolic_bm.notation.document import Display, Document, Equation
from symbolic_bm.notation.spelling import LAMBDA, MOMENTUM, plus
from symbolic_bm.notation.tree import Number, Root, add, over, power, times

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
    mus = f"0..{highest}" if FULL else "0,4"
    commands = ["appendix", "derive", *(f"formulas --mu {mus} --quantity {q}" for q in QUANTITIES)]
    commands += ["general", "general --basis vergados", "formulas --mu 4 --quantity be2 -L 2"]
    commands.append(f"formulas --mu {mus} --basis vergados --quantity reduced")
    vectors = product(("1,0", "0,1"), ("bm", "vergados")) if FULL else [("1,0", "vergados")]
    commands += [f"general --tensor {tensor} --basis {basis}" for tensor, basis in vectors]
    commands.append("formulas --mu 3 --tensor 2,0" + " --step 0,1" * (not FULL))
    commands += [
        "formulas --mu 3 --tensor 0,2 --basis vergados",
        "formulas --mu 3 --tensor 0,1",
    ] * FULL
    if not FULL:  # each class takes its share
        commands = commands[list(JOURNALS).index(journal) :: len(JOURNALS)]
    body = "".join(cli(f"{command} --format latex {layout}") for command in commands)
    write_paper(journal, options, preamble, body)
    pdflatex(".", "paper.tex")


def at_each_height(journal, fragment, starts):
    """The PDF of a paper that ends with the fragment, below each of these numbers of lines."""
    options, preamble, *_ = JOURNALS[journal]
    for start in starts:
        write_paper(journal, options, preamble, "Text.\\par\n" * start + fragment)
        run(tool("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "paper.tex")
        yield "paper.pdf"


TALL = ["general --tensor 1,0", "formulas --mu 4 --quantity reduced"]
# The two columns of a page have about 120 lines.
STARTS = range(0, 120, 3)
PAPER_HEIGHT = 792


@pytest.mark.parametrize("command", TALL if FULL else TALL[:1])
@pytest.mark.parametrize("journal", JOURNALS if FULL else ["revtex4-2"])
def test_no_line_prints_over_another(cli, journal, command):
    fragment = cli(f"{command} --format latex {JOURNALS[journal][2]}")
    for pdf in at_each_height(journal, fragment, STARTS if FULL else STARTS[::20]):
        assert overprinted(pdf) == []
        assert max(word.bottom for page in pages(pdf) for word in page) < PAPER_HEIGHT


def test_lines_do_print_over_each_other_with_the_page_breaks_of_amsmath(cli):
    """There a column ends right at a line, whose depth REVTeX loses when it joins two columns."""
    fragment = cli(f"{TALL[0]} --format latex --width 246pt")
    plain = re.sub(r"\*(\[1ex\])?\\noalign\{\\allowbreak\}", r"\1", fragment)
    plain = plain.replace(r"\postdisplaypenalty=10000", r"\allowdisplaybreaks")
    starts = [(100 + 31 * n) % STARTS.stop for n in range(STARTS.stop)]  # all, far apart
    for start, pdf in zip(starts, at_each_height("revtex4-2", plain, starts), strict=True):
        if overprinted(pdf):
            assert overprinted(*at_each_height("revtex4-2", fragment, [start])) == []
            return
    pytest.fail("the overlap was not seen")


def test_a_standalone_document(cli):
    for quantity in QUANTITIES[:4] if FULL else ("q",):
        mu = 16 if FULL else 6
        cli(f"formulas --mu {mu} --quantity {quantity} --format latex --standalone -o paper.tex")
        pdflatex(".", "paper.tex")


@pytest.mark.parametrize("name", ["appendix.tex", *["derivation.tex", "tables.tex"] * FULL])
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


@pytest.mark.parametrize("width", [246, 100])
def test_a_long_left_side_beside_a_long_polynomial_and_a_long_root(cli, width):
    head = "⟨(λ,μ) K,L; (4,4) 2,4‖(λ−4,μ+2) K+2,L+2⟩_{ρ}"
    terms = (times(Number(7 ** (9 + n)), power(LAMBDA, 6 - n), MOMENTUM) for n in range(7))
    polynomial = add(zip([1, -1] * 4, terms, strict=False))
    above, below = (times(*(plus(v, n) for n in range(1, 8))) for v in (LAMBDA, MOMENTUM))
    body = times(over(Number(1), Number(4)), polynomial, Root(over(above, below)))
    display = Display("Text", (Equation((head,), body, "bm:long", "L ≥ 4"),))
    source = documents.render(Document("Long", (display,)), Page(width, standalone=True))
    Path("paper.tex").write_text(source)
    pdflatex(".", "paper.tex")
    (read,) = equations(source)
    assert (r"(\lambda,\mu)\,K,L;(4,4)\,2,4\|(\lambda-4,\mu+2)\,K+2" in source) == (width == 246)
    front = Fraction(sum((-1) ** n * 7 ** (9 + n) * 20 ** (6 - n) * 3 for n in range(7)), 4)
    square = front * abs(front) * Fraction(prod(range(21, 28)), prod(range(4, 11)))
    assert Reader().value(read.body, 20, 3).signed_square() == square


def test_two_selections_from_one_table(cli):
    body = cli("formulas --mu 6 -k 0 --format latex")
    body += cli("formulas --mu 6 -k 1 --format latex --label-prefix second")
    body += bm.q(6, 1, 1, 1, "odd").latex("345pt", label_prefix="eq")
    assert all(rf"\label{{{start}:q:mu6:Y-6-2}}" in body for start in ("bm", "second", "eq"))
    write_paper("article", "10pt", AMSMATH, body)
    pdflatex(".", "paper.tex")
    assert "multiply" not in pdflatex(".", "paper.tex")


def test_an_equation_too_long_for_texs_memory(cli):
    mu = 30 if FULL else 16
    labels = f"--mu {mu} -i {mu // 4} -j {mu // 4} -k 0 --parity even"
    cli(f"formulas {labels} --format latex --width 246pt --standalone -o paper.tex")
    environments = Path("paper.tex").read_text().split(r"\begin{align}")
    assert max(part.count("&") for part in environments) <= 241
    assert any(r"\label" not in part for part in environments[1:])
    pdflatex(".", "paper.tex")
