"""Properties of the line breaker, on formulas that no derivation would give."""

import re
from fractions import Fraction
from math import prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import FULL
from tex_reader import Reader

import symbolic_bm as bm
from symbolic_bm.latex.boxes import box
from symbolic_bm.latex.lines import lay_out, one_line
from symbolic_bm.notation import tables
from symbolic_bm.notation.document import Equation
from symbolic_bm.notation.spelling import LAMBDA, MOMENTUM, plus
from symbolic_bm.notation.tree import Number, Root, add, over, power, times

LAM, L = 1009, 97

# Each strategy gives a written formula together with its value.
signs = st.sampled_from((1, -1))
monomials = st.builds(
    lambda c, a, b: (times(Number(c), power(LAMBDA, a), power(MOMENTUM, b)), c * LAM**a * L**b),
    st.integers(1, 99) | st.integers(1, 10**60),
    st.integers(0, 12),
    st.integers(0, 3),
)


def sums(terms, most):
    def build(items):
        return add((s, node) for s, (node, _) in items), sum(s * value for s, (_, value) in items)

    return st.lists(st.tuples(signs, terms), min_size=2, max_size=most).map(build)


def products(factors):
    def build(items):
        return times(*(power(f, n) for (f, _), n in items)), prod(v**n for (_, v), n in items)

    nonzero = factors.filter(lambda item: item[1])
    return st.lists(st.tuples(nonzero, st.integers(1, 2)), min_size=1, max_size=5).map(build)


sides = products(sums(monomials, 4))
fractions = st.builds(lambda a, b: (over(a[0], b[0]), Fraction(a[1], b[1])), sides, sides)
formulas = st.builds(
    lambda sign, front, bracket, inside: (
        add([(sign, times(front[0], bracket[0], Root(inside[0])))]),
        sign * front[1] * bracket[1] * abs(front[1] * bracket[1]) * inside[1],
    ),
    signs,
    fractions,
    sums(fractions, 2),
    fractions.filter(lambda item: item[1] > 0),
)


@settings(max_examples=60 if FULL else 10)
@given(formulas, st.floats(190, 600))
def test_lines_fit_balance_and_keep_the_value(formula, width):
    node, square = formula
    layout = lay_out(Equation(("q",), node, "test"), width)
    assert max(layout.widths) <= width + 1e-9
    for line in layout.lines:
        depth = 0
        for token in re.findall(r"\\bigg?[lr](?:\\?.)|\\?[][(){}]", line):
            depth += 1 if re.match(r"\\bigg?l|\\?[\[({]", token) else -1
            assert depth >= 0
        assert depth == 0
        assert not line.endswith(("+", "-", "=", r"\times"))
    body = " ".join(layout.lines).split("=", 1)[1]
    assert Reader().value(body, LAM, L).signed_square() == square


@given(sums(monomials, 3))
def test_what_fits_is_not_broken(formula):
    equation = Equation(("q",), formula[0], "test")
    assert [line.replace("\\bigl", "") for line in lay_out(equation, 5000).lines] == [
        one_line(equation)
    ]


@pytest.mark.parametrize("options", ["--mu 6", *["--mu 4 --quantity reduced", "--mu 8"] * FULL])
def test_pages_at_a_journals_width(cli, options):
    source = cli(f"formulas {options} --format latex --width 246pt")
    assert not re.search(r"\\bigg?l[^.]\S{0,3}\\bigg?r\.", source), "a stub behind a bracket"
    assert not re.search(r"\{\}\\times ?(\\tilde\{)?Z.*\)[-+]\\frac", source), "a term in mid-line"


@settings(max_examples=60 if FULL else 15)
@given(st.lists(sides, min_size=2, max_size=5), st.floats(190, 600))
def test_a_term_that_fits_is_not_broken(terms, width):
    body = add((1, node) for node, _ in terms)
    lines = lay_out(Equation(("q",), body, "test"), width).lines
    for _, term in body.terms:
        if box(term).width < width - 60:
            assert any(bare(box(term).source) in bare(line) for line in lines)


def bare(source):
    return re.sub(r"\\bigg?[lr]| ", "", source)


def test_a_domain_stays_on_the_last_line_if_it_fits():
    passages = tables.formula_passages([form._formula for form in bm.closed_forms(6)])
    alone = []
    for equation in (e for passage in passages for e in passage.equations if e.condition):
        layout = lay_out(equation, 246, number_room=33, mark=",")
        if re.fullmatch(r"\\quad ?(L|\\lambda)\\geq\d+,", layout.lines[-1]):
            alone.append(sum(layout.widths[-2:]))
    assert min(alone) > 244


def test_a_short_factor_goes_down_from_a_long_left_side():
    head = "⟨(λ,μ) i,L; (1,0) 1‖(λ+1,μ) i+1,L−1⟩"
    root = Root(over(times(*(plus(LAMBDA, n) for n in range(1, 5))), MOMENTUM))
    equation = Equation((head,), times(over(Number(1), Number(4)), root), "test")
    left, right = lay_out(equation, 246).lines
    assert left.endswith(r"\rangle")
    assert right.startswith(r"\quad{}=\frac{1}{4}\sqrt")
